#pragma once

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// Makes the changes to the node's own claims that cannot wait: joins sibling regions, replaces holders that are dead
/// or leaving, adds missing ones, and hands everything over if the node is leaving itself (section 2.3).
void do_duties(Node& node);

}  // namespace trihop::dht::can
