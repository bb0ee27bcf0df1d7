#pragma once

#include <map>
#include <string>
#include <vector>

#include "dht/overlays/can/can_overlay.h"
#include "dht/sim/overlay_world.h"
#include "tools/experiments/can/transit_stub.h"
#include "tools/experiments/experiment.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments {

using CanOptions = std::map<std::string, std::string>;

/// The paper's plain CAN with the given options: no backups, and no uniform partitioning unless it is asked for.
dht::OverlaySettings plain_can(CanOptions options);

const dht::can::CanOverlay& can_of(dht::sim::OverlayNode& node);

/// A node whose periodic refreshes are so far apart that none falls within the growth of a network.
inline constexpr dht::NodeSettings unhurried_node{.repair_after = std::chrono::years(100),
                                                  .upkeep_interval = std::chrono::years(10)};

/// Adds nodes until there are `size`: one after another, as the paper does, or so many at a time as are the fraction
/// `wave` of the network. Fails if they do not settle.
dht::Result<> grow_can(dht::sim::OverlayWorld& world, std::size_t size, const dht::NodeSettings& node,
                       Progress& progress, double wave = 0);

/// Where regions have peers, many nodes hear of each join. In a wave each takes in several joins at once, in half the
/// time.
inline constexpr double wave_with_peers = 0.25;

struct PathSurvey {
  Sample hops;

  /// In milliseconds: along the path, and straight from its first node to its last.
  Sample latency;
  Sample direct_latency;

  double latency_per_hop() const { return latency.sum() / hops.sum(); }
};

/// A CAN on a transit-stub internet.
class CanNetwork {
 public:
  CanNetwork(const Trial& trial, CanOptions options);

  /// Grows to that size, and runs one round of pings, in which each node times its neighbours.
  dht::Result<> grow_to(std::size_t size, double wave = 0);

  /// Follows the routes from random nodes to random keys as a forwarded message would, each node passing it to its
  /// first choice. Fails if one does not arrive.
  dht::Result<PathSurvey> survey(dht::can::Metric metric);

  dht::sim::OverlayWorld& world() { return world_; }

 private:
  dht::Result<> follow_route(dht::can::Metric metric, PathSurvey& survey);

  const Trial& trial_;
  TransitStub internet_;
  dht::sim::OverlayWorld world_;
};

/// Tables 1 and 2 are means over sizes from 2^8 nodes to this.
inline std::size_t largest_for_latency(const Trial& trial) {
  return trial.sized(1 << 18, 1 << 7);
}

/// For each metric, the mean of the latencies per hop in one network, measured each time that it has grown fourfold.
dht::Result<std::vector<double>> mean_latencies_per_hop(const Trial& trial, CanOptions options,
                                                        const std::vector<dht::can::Metric>& metrics, double wave = 0);

}  // namespace trihop::tools::experiments
