#pragma once

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// The members' side of section 2.2: forwards the request toward its point, or gives the joiner a place. Where the way
/// is blocked, the joiner is placed at the blockage.
void handle_join(Node& node, Join join);

}  // namespace trihop::dht::can
