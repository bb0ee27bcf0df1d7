#pragma once

#include <vector>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// The owners at each of the key's points, then backups up to the number of replicas. Empty if the node is not among
/// them and does not know them all.
std::vector<Peer> holders_of(const Node& node, Key key);

/// Greedy routing (section 2.1) toward whichever of the key's points is closest (sections 3.2 and 3.5).
Route find_route(const Node& node, Key key, Metric metric);

/// One owner of each adjacent region, the fellow holders, and one owner of each twin.
std::vector<Peer> list_neighbours(const Node& node);

}  // namespace trihop::dht::can
