#pragma once

#include "dht/disk/disk.h"
#include "dht/net/messenger.h"
#include "dht/net/numbered.h"

namespace trihop::dht {

/// Blocks travel in lots of about this much, so that one sync serves many and no frame holds the lane for long.
constexpr std::size_t lot_bytes = 2 << 20;
constexpr std::size_t lot_blocks = 256;

/// Covers a full lot behind a few others, and its sync.
constexpr Duration lot_timeout = 5s;

/// Answered once the blocks are synced.
struct PutBlocks {
  static constexpr MessageType type = message_type(Family::store, 1);
  static constexpr Lane lane = Lane::bulk;
  using Reply = Done;

  std::vector<Block> blocks;
  Stamp stamp = 0;

  static auto fields(auto& self) { return std::tie(self.blocks, self.stamp); }
};

enum class Claim : std::uint8_t {
  missing,
  /// A sound copy is synced, with the stamp.
  stored,
  /// The same, at a node that counts itself among the block's holders.
  held,
};

/// Asks which of the blocks the receiver has, and stamps those, without sending any content.
struct ClaimBlocks {
  static constexpr MessageType type = message_type(Family::store, 2);
  static constexpr Lane lane = Lane::bulk;
  using Reply = std::vector<Claim>;

  std::vector<BlockRef> refs;
  Stamp stamp = 0;

  static auto fields(auto& self) { return std::tie(self.refs, self.stamp); }
};

/// The reply is null if the receiver stores no copy. A query waits on the urgent lane; repair takes the other.
template <Lane by>
struct FetchBlock {
  static constexpr MessageType type = message_type(Family::store, by == Lane::urgent ? 3 : 4);
  static constexpr Lane lane = by;
  using Reply = SharedBytes;

  BlockRef ref;

  static auto fields(auto& self) { return std::tie(self.ref); }
};

/// Asks the receiver not to collect, for a while, the group's blocks that were live at the position.
struct SpareGroup {
  static constexpr MessageType type = message_type(Family::store, 5);

  GroupId group = 0;
  Stamp position = 0;

  static auto fields(auto& self) { return std::tie(self.group, self.position); }
};

struct RoomReply {
  std::uint64_t free_bytes = 0;

  /// The size of those of the blocks asked about that are here already.
  std::uint64_t stored_bytes = 0;

  /// What stops the node at `free_bytes`, and the cure.
  std::string limit;

  static auto numbered(auto& self) {
    return std::tuple(ignorable<1>(self.free_bytes), ignorable<2>(self.stored_bytes), ignorable<3>(self.limit));
  }
};

/// Asks how much more the receiver can store. A node that does not know this message replies with an error.
struct AskRoom {
  static constexpr MessageType type = message_type(Family::store, 6);
  static constexpr Lane lane = Lane::bulk;
  using Reply = RoomReply;

  std::vector<BlockRef> refs;

  static auto numbered(auto& self) { return std::tuple(ignorable<1>(self.refs)); }
};

}  // namespace trihop::dht
