#include <array>

#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/can/can_network.h"
#include "tools/experiments/growth.h"

namespace trihop::tools::experiments {
namespace {

/// Few enough that failures are seldom next to each other, and the tree keeps the shape that joins gave it.
constexpr double failing_fraction = 0.02;

/// The steps of each search.
dht::Result<Sample> measure_searches(const Trial& trial, std::size_t nodes, const std::string& dimensions) {
  dht::sim::OverlayWorld world(trial.seed, plain_can({{"dimensions", dimensions}, {"uniform-partitioning", "on"}}));
  constexpr dht::Duration interval = std::chrono::hours(10);
  constexpr dht::NodeSettings settings{.repair_after = 2 * interval, .upkeep_interval = interval};
  if (const dht::Result<> grown = grow_can(world, nodes, settings, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  fail_nodes(world, failing_fraction);
  trial.progress.note("taking over and reassigning");
  world.simulator().run_for(4 * interval);
  if (!world.simulator().run_until([&world] { return world.all_settled(); }, 100 * interval, interval)) {
    return dht::failure("the nodes did not settle after the failures");
  }
  std::map<std::uint8_t, std::int64_t> searches;
  for (dht::sim::OverlayNode* node : world.live_nodes()) {
    for (const auto& [steps, count] : can_of(*node).reassignment().searches_by_steps()) {
      searches[steps] += count;
      // After a longer search the taker passes its old region to its sibling, which the paper does not count as one.
      searches[1] -= steps > 1 ? count : 0;
    }
  }
  Sample sample;
  for (const auto& [steps, count] : searches) {
    for (std::int64_t i = 0; i < count; ++i) {
      sample.add(steps);
    }
  }
  return sample;
}

}  // namespace

dht::Result<Report> run_can_reassignment(const Trial& trial) {
  constexpr std::array published{1.12, 1.09, 1.07};

  // The paper gives no size.
  const std::size_t nodes = trial.sized(1 << 14, 1 << 8);
  Report report{fmt::format("{} nodes with uniform partitioning, of which {}% fail.", nodes, 100 * failing_fraction)};
  Plot plot{"Background reassignment", {"dimensions"}, {"mean hops"}, {{"published", {}, true}, {"measured"}}};
  for (std::size_t row = 0; row < published.size(); ++row) {
    const std::string dimensions = std::to_string(row + 2);
    const dht::Result<Sample> steps = measure_searches(trial, nodes, dimensions);
    if (!steps) {
      return tl::unexpected(steps.error());
    }
    const double mean = steps->mean();
    report.figures.push_back({"d = " + dimensions + ": mean hops", published[row], mean, {1, 2.5}});
    report.figures.push_back({"d = " + dimensions + ": most hops", 3, steps->most(), {1, 4}});
    plot.series[0].points.push_back({static_cast<double>(row), published[row]});
    plot.series[1].points.push_back({static_cast<double>(row), mean});
    plot.categories.push_back(dimensions);
  }
  report.plots.push_back(std::move(plot));
  return report;
}

}  // namespace trihop::tools::experiments
