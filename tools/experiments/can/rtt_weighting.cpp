#include <array>

#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/can/can_network.h"
#include "tools/experiments/side_by_side.h"

namespace trihop::tools::experiments {

dht::Result<Report> run_can_rtt_weighting(const Trial& trial) {
  struct Row {
    int dimensions;
    double plain;
    double weighted;
  };
  constexpr std::array<Row, 4> published{{{2, 116.8, 88.3}, {3, 116.7, 76.1}, {4, 115.8, 71.2}, {5, 115.4, 70.9}}};

  const std::size_t largest = largest_for_latency(trial);
  Report report{fmt::format("Up to {} nodes on a transit-stub internet, averaged over the sizes.", largest)};
  Plot plot{"RTT-weighted routing",
            {"dimensions"},
            {"latency per hop, ms"},
            {{"plain, published", {}, true}, {"plain"}, {"weighted, published", {}, true}, {"weighted"}}};
  const auto latencies =
      side_by_side<std::vector<double>>(trial, published.size(), [&](const Trial& own, std::size_t number) {
        const std::string dimensions = std::to_string(published.at(number).dimensions);
        own.progress.note(dimensions + " dimensions");
        return mean_latencies_per_hop(own, {{"dimensions", dimensions}},
                                      {dht::can::Metric::progress, dht::can::Metric::progress_per_round_trip});
      });
  if (!latencies) {
    return tl::unexpected(latencies.error());
  }
  for (std::size_t number = 0; number < published.size(); ++number) {
    const Row& row = published.at(number);
    const std::string dimensions = std::to_string(row.dimensions);
    const double plain = (*latencies)[number].front();
    const double weighted = (*latencies)[number].back();
    const std::string name = "d = " + dimensions;
    report.figures.push_back({name + ": plain", row.plain, plain, {90, 140}, " ms"});
    report.figures.push_back({name + ": weighted", row.weighted, weighted, {55, 120}, " ms"});
    report.figures.push_back(
        {name + ": saving", 100 * (1 - row.weighted / row.plain), 100 * (1 - weighted / plain), {0, 50}, "%"});
    const std::array values{row.plain, plain, row.weighted, weighted};
    for (std::size_t i = 0; i < values.size(); ++i) {
      plot.series[i].points.push_back({static_cast<double>(plot.categories.size()), values[i]});
    }
    plot.categories.push_back(dimensions);
  }
  report.plots.push_back(std::move(plot));
  return report;
}

}  // namespace trihop::tools::experiments
