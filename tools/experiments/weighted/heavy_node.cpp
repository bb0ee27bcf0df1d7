#include "tools/experiments/growth.h"
#include "tools/experiments/weighted/weighted_experiments.h"

namespace trihop::tools::experiments::weighted {
namespace {

/// The theorems give a chance over all hash functions. Each partition is one draw, so there are as many as allowed.
dht::Result<double> share_of_heavy_node(const Trial& trial, std::size_t size, std::size_t keys,
                                        const std::string& method, int copies) {
  dht::sim::OverlayWorld world(
      trial.seed,
      {"weighted",
       1,
       {{"method", method}, {"copies", std::to_string(copies)}, {"partitions", trial.sized("4096", "512")}}});
  Growth growth;
  growth.node_at = [size](std::size_t index) { return dht::NodeSettings{.weight = index == 0 ? size - 1.0 : 1.0}; };
  if (const dht::Result<> grown = grow(world, size, growth, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  double held = 0;
  for (std::size_t key = 0; key < keys; ++key) {
    held += world.node(0).overlay().holds(dht::Key{world.simulator().random().next()}) ? 1 : 0;
  }
  return held / static_cast<double>(keys);
}

}  // namespace

dht::Result<Report> heavy_node(const Trial& trial) {
  const std::size_t size = trial.sized(1000, 30);
  const std::size_t keys = trial.sized(1'000'000, 5000);
  const std::vector<int> copy_counts = trial.sized<std::vector<int>>({1, 2, 4, 8, 16}, {1, 4});

  Series linear{"linear"};
  Series logarithmic{"logarithmic"};
  for (Series* series : {&linear, &logarithmic}) {
    for (const int copies : copy_counts) {
      trial.progress.note(fmt::format("the {} method, {} copies", series->name, copies));
      const dht::Result<double> share = share_of_heavy_node(trial, size, keys, series->name, copies);
      if (!share) {
        return tl::unexpected(share.error());
      }
      series->points.push_back({static_cast<double>(copies), *share});
    }
  }
  const Series fair{"fair", {{1, 0.5}, {linear.points.back().x, 0.5}}, true};
  return Report{
      fmt::format("One of {} nodes has half of all the weight, and is asked which of {} keys it holds.", size, keys),
      {{"its share, Linear Method", 0.632, linear.points.front().y, {0.59, 0.68}},
       {"its share, Logarithmic Method", 0.5, logarithmic.points.front().y, {0.46, 0.54}},
       {fmt::format("its share, Linear Method with {} copies", copy_counts.back()),
        std::nullopt,
        linear.points.back().y,
        {0.49, 0.57}}},
      {{"A node with half of the weight", {"copies of each node", true}, {"its share"}, {linear, logarithmic, fair}}}};
}

}  // namespace trihop::tools::experiments::weighted
