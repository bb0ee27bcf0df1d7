#include <cmath>

#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/can/can_network.h"

namespace trihop::tools::experiments {
namespace {

/// Each node's, in units of the ideal volume V.
dht::Result<Sample> measure_volumes(const Trial& trial, std::size_t nodes, const std::string& uniform_partitioning) {
  dht::sim::OverlayWorld world(trial.seed,
                               plain_can({{"dimensions", "3"}, {"uniform-partitioning", uniform_partitioning}}));
  return grow_can(world, nodes, unhurried_node, trial.progress).map([&] {
    Sample volumes;
    for (dht::sim::OverlayNode* node : world.live_nodes()) {
      volumes.add(can_of(*node).view().owned().front().volume() * nodes);
    }
    return volumes;
  });
}

}  // namespace

dht::Result<Report> run_can_partitioning(const Trial& trial) {
  const std::size_t nodes = trial.sized(1 << 16, 1 << 9);
  const dht::Result<Sample> plain = measure_volumes(trial, nodes, "off");
  const dht::Result<Sample> uniform = measure_volumes(trial, nodes, "on");
  if (!plain || !uniform) {
    return tl::unexpected(plain ? uniform.error() : plain.error());
  }
  Plot plot{"Uniform partitioning", {"volume"}, {"percent of nodes"}, {{"without"}, {"with"}}};
  plot.categories = {"V/16", "V/8", "V/4", "V/2", "V", "2V", "4V", "8V", "16V"};
  for (std::size_t bar = 0; bar < plot.categories.size(); ++bar) {
    const double volume = std::exp2(bar) / 16;
    const auto percent = [volume](const Sample& volumes) {
      return std::round(1000 * volumes.fraction_between(volume, volume)) / 10;
    };
    plot.series[0].points.push_back({static_cast<double>(bar), percent(*plain)});
    plot.series[1].points.push_back({static_cast<double>(bar), percent(*uniform)});
  }
  return Report{fmt::format("{} nodes in 3 dimensions; V is the volume of an equal share.", nodes),
                {{"without: nodes with volume V", 40, 100 * plain->fraction_between(1, 1), {30, 55}, "%"},
                 {"with: nodes with volume V", 90, 100 * uniform->fraction_between(1, 1), {70, 100}, "%"},
                 {"without: largest volume", 8, plain->most(), {4, 16}, " V"},
                 {"with: largest volume", 2, uniform->most(), {1, 4}, " V"}},
                {std::move(plot)}};
}

}  // namespace trihop::tools::experiments
