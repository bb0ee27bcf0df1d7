#pragma once

#include "dht/overlays/kinds.h"

namespace trihop::dht::chord {

/// "Chord: A Scalable Peer-to-peer Lookup Service for Internet Applications" (Stoica and others). A machine has
/// virtual nodes on a ring in proportion to its weight, and a key belongs to the next distinct machines clockwise.
OverlayKind kind();

}  // namespace trihop::dht::chord
