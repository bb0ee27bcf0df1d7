#pragma once

#include <optional>
#include <vector>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

struct SearchResult {
  /// A node that said itself that it owns the point.
  std::optional<Peer> owner;

  /// All that the nodes on the way knew.
  Atlas claims;
};

/// Looks for the owner of a point where greedy routing may fail (sections 2.1 and 2.3). It asks the closest node that
/// it has heard of for its view. Whenever that brings it no closer, it asks a ring of twice as many, up to a limit.
/// It starts from this node's view, or else from `start` alone, and then also ends on hearing that the point is this
/// node's own.
Task<SearchResult> search_for_owner(Node& node, Region point, std::optional<Peer> start = std::nullopt);

}  // namespace trihop::dht::can
