#pragma once

// The Fixed Prefix Network, after "FPN: A Distributed Hash Table for Commercial Applications".
//
//   table/      Region records, how they merge, and the jump tables. No messages.
//   upkeep/     Pings that spread the records, and recovery from failures.
//   placement/  Which node holds which region: joins, evenness, slots and transfers.
//
// No node is in charge. Any node may write the next version of a record, and conflicting records merge the same way
// everywhere, so every rule only has to notice that something is amiss and write a record that is better.

#include "dht/overlays/kinds.h"

namespace trihop::dht::fpn {

OverlayKind kind();

}  // namespace trihop::dht::fpn
