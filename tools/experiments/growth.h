#pragma once

#include <functional>

#include "dht/sim/overlay_world.h"
#include "tools/experiments/progress.h"

namespace trihop::tools::experiments {

/// How a simulated network is built: nodes join by the overlay's own protocol, many at a time.
struct Growth {
  dht::NodeSettings node;

  /// If set, it gives each node's settings in place of `node`.
  std::function<dht::NodeSettings(std::size_t index)> node_at;

  /// Whether to end with OverlayWorld::settle(), which runs several upkeep intervals on every node. An overlay that
  /// spreads news at once needs only the time for which its nodes are unsettled.
  bool run_upkeep = true;
};

/// Adds nodes until the world has `size` of them, and lets them settle. Fails if they do not.
dht::Result<> grow(dht::sim::OverlayWorld& world, std::size_t size, const Growth& growth, Progress& progress);

/// Kills that fraction of the live nodes, chosen at random, but never the last. No time passes.
void fail_nodes(dht::sim::OverlayWorld& world, double fraction);

}  // namespace trihop::tools::experiments
