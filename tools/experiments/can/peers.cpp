#include <array>

#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/can/can_network.h"
#include "tools/experiments/side_by_side.h"

namespace trihop::tools::experiments {

dht::Result<Report> run_can_peers(const Trial& trial) {
  constexpr std::array published{116.4, 92.8, 72.9, 64.4};
  constexpr std::array<Bounds, 4> when_small{{{95, 140}, {70, 115}, {55, 105}, {40, 95}}};

  // The paper does not give the dimensions, on which the choice among a region's peers does not depend.
  const std::size_t largest = largest_for_latency(trial);
  Report report{
      fmt::format("Up to {} nodes in 4 dimensions on a transit-stub internet, averaged over the sizes.", largest)};
  Plot plot{"Several peers in a region",
            {"most peers in a region"},
            {"latency per hop, ms"},
            {{"published", {}, true}, {"measured"}}};
  // The slowest go first, so that both threads end at about the same time.
  const auto latencies =
      side_by_side<std::vector<double>>(trial, published.size(), [&](const Trial& own, std::size_t number) {
        const std::size_t peers = published.size() - number;
        own.progress.note(fmt::format("peers: {}", peers));
        return mean_latencies_per_hop(own, {{"dimensions", "4"}, {"peers", std::to_string(peers)}},
                                      {dht::can::Metric::progress}, peers > 1 ? wave_with_peers : 0);
      });
  if (!latencies) {
    return tl::unexpected(latencies.error());
  }
  for (std::size_t row = 0; row < published.size(); ++row) {
    const std::string peers = std::to_string(row + 1);
    const double latency = (*latencies)[published.size() - 1 - row].front();
    report.figures.push_back({"latency per hop with " + peers, published[row], latency, when_small[row], " ms"});
    plot.series[0].points.push_back({static_cast<double>(row), published[row]});
    plot.series[1].points.push_back({static_cast<double>(row), latency});
    plot.categories.push_back(peers);
  }
  report.plots.push_back(std::move(plot));
  return report;
}

}  // namespace trihop::tools::experiments
