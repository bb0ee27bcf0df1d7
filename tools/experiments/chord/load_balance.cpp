#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/sample.h"

#include <algorithm>

namespace trihop::tools::experiments::chord {
namespace {

/// For each machine, the random keys in the arcs that it claims, over the mean.
Sample relative_loads(dht::sim::OverlayWorld& world, std::size_t key_count) {
  std::vector<double> keys(key_count);
  std::generate(keys.begin(), keys.end(), [&world] { return world.simulator().random().fraction(); });
  std::sort(keys.begin(), keys.end());
  const auto keys_up_to = [&keys](double limit) {
    return static_cast<double>(std::upper_bound(keys.begin(), keys.end(), limit) - keys.begin());
  };
  Sample loads;
  for (dht::sim::OverlayNode* node : world.live_nodes()) {
    double held = 0;
    for (const dht::RegionSketch& arc : node->overlay().sketch()) {
      held += keys_up_to(arc.to[0]) - keys_up_to(arc.from[0]) + (arc.from[0] > arc.to[0] ? key_count : 0);
    }
    loads.add(held * world.size() / key_count);
  }
  return loads;
}

}  // namespace

dht::Result<Report> load_balance(const Trial& trial) {
  const std::size_t size = trial.sized(10'000, 50);
  const std::size_t keys = 100 * size;

  Series highest{"99th percentile"};
  Series lowest{"1st percentile"};
  Sample totals;
  for (const int virtual_nodes : trial.sized<std::vector<int>>({1, 5, 20}, {1, 20})) {
    trial.progress.note(fmt::format("{} virtual nodes each", virtual_nodes));
    dht::sim::OverlayWorld world(trial.seed, as_published(virtual_nodes));
    if (const dht::Result<> grown = grow(world, size, {.run_upkeep = false}, trial.progress); !grown) {
      return tl::unexpected(grown.error());
    }
    const Sample loads = relative_loads(world, keys);
    highest.points.push_back({static_cast<double>(virtual_nodes), loads.percentile(99)});
    lowest.points.push_back({static_cast<double>(virtual_nodes), loads.percentile(1)});
    totals.add(100 * loads.mean());
  }
  const Series published{"published 99th percentile", {{1, 4.8}, {20, 1.6}}, true};
  return Report{
      fmt::format("{} machines join a ring and share {} keys. A load is a machine's keys over the mean.", size, keys),
      {{"99th percentile load, 1 virtual node", 4.8, highest.points.front().y, {2.2, 14}},
       {"99th percentile load, 20 virtual nodes", 1.6, highest.points.back().y, {1.2, 2.4}},
       {"1st percentile load, 20 virtual nodes", 0.5, lowest.points.back().y, {0.2, 0.8}},
       {"keys claimed by a machine", 100, totals.mean(), {99.999, 100.001}, "%"}},
      {{"Load balance", {"virtual nodes for each machine"}, {"keys over the mean"}, {highest, lowest, published}}}};
}

}  // namespace trihop::tools::experiments::chord
