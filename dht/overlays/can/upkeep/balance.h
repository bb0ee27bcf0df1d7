#pragma once

#include <vector>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// The drafts of the one move that does most to make shares follow weights, or none if no move is worth its cost. A
/// region may change one backup for a less loaded neighbour; and a node may give a region, or half of one, to a
/// neighbour of another weight. Each move lowers the sum of load^2 / weight over the nodes, so moving comes to an end.
std::vector<Claim> draft_balancing_move(const Node& node);

}  // namespace trihop::dht::can
