#pragma once

#include <map>
#include <string>

#include "dht/can/can_overlay.h"
#include "tools/experiments/can/transit_stub.h"
#include "tools/experiments/experiment.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments {

using CanOptions = std::map<std::string, std::string>;

/// The paper's plain CAN with the given options: no backups, and no uniform partitioning unless it is asked for.
dht::OverlaySettings plain_can(CanOptions options);

const dht::can::CanOverlay& can_of(dht::sim::OverlayNode& node);

/// Growth by immediate updates alone: periodic refreshes are hours apart.
Growth growth_without_refreshes();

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

  /// Grows to that size. Then follows the routes from random nodes to random keys as a forwarded message would, each
  /// node passing it to its first choice. Fails if one does not arrive.
  dht::Result<PathSurvey> survey_at(std::size_t size);

  dht::sim::OverlayWorld& world() { return world_; }

 private:
  dht::Result<> follow_route(PathSurvey& survey);

  const Trial& trial_;
  TransitStub internet_;
  dht::sim::OverlayWorld world_;
};

/// The paper averages up to 2^18 nodes. The latency of one hop does not depend on the size, and these experiments build
/// up to eight networks, so they stop one step short to stay within minutes.
inline std::size_t largest_for_latency(const Trial& trial) {
  return trial.sized(1 << 16, 1 << 7);
}

/// The mean of the latencies per hop at each size, from 2^8 nodes up by factors of four.
dht::Result<double> mean_latency_per_hop(const Trial& trial, CanOptions options);

}  // namespace trihop::tools::experiments
