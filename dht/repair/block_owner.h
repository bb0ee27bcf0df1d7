#pragma once

#include <functional>
#include <vector>

#include "dht/disk/disk.h"

namespace trihop::dht {

/// What the application says of its blocks, as of the ledger's present position. Repair and collection need no more.
class BlockOwner {
 public:
  virtual ~BlockOwner() = default;

  virtual std::vector<GroupId> groups() const = 0;

  /// Every block that can be reached from these is live. None for a group that does not exist.
  virtual std::vector<BlockRef> kept_roots(GroupId group) const = 0;

  virtual Result<std::vector<BlockRef>> links(const BlockRef& ref, ByteView content) const = 0;

  /// A write to the group can commit only if its stamp is at least this. It never falls, and it rises past a write's
  /// stamp when that write commits. So a block that is not live, with a lower stamp, will never be needed again.
  virtual Stamp fence(GroupId group) const = 0;

  /// A catalog change that raises every group's fence to at least `floor`.
  virtual Bytes fence_change(Stamp floor) const = 0;

  /// To be called when a group's roots change.
  std::function<void(GroupId)> on_roots_changed;
};

}  // namespace trihop::dht
