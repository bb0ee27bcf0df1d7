#pragma once

#include "dht/store/messages.h"

namespace trihop::dht {

struct RoomWanted {
  std::span<const Block> blocks;

  /// On as many different nodes.
  std::size_t copies = 1;

  /// Whether the nodes may have some of the blocks already.
  bool may_be_stored = false;
};

/// Fails if the nodes' own word shows that the blocks cannot fit. It sets no room aside, and takes a node that does not
/// say for one that has enough, so success promises nothing.
Task<Result<>> check_room(Messenger& messenger, std::vector<Peer> storers, RoomWanted wanted);

}  // namespace trihop::dht
