#pragma once

#include "dht/consensus/consensus.h"
#include "dht/repair/inventory.h"

namespace trihop::dht {

/// Erases the stored blocks that nothing can refer to any more. Whether it is safe to is the inventory's word, and
/// rests on the catalog alone. The clock only delays it.
class Collector {
 public:
  /// A write that has sent this node nothing for `abandon_after` is fenced off, so that its blocks can go.
  Collector(Messenger& messenger, Consensus& consensus, BlockStore& store, const Inventory& inventory,
            const BlockOwner& owner, Duration abandon_after, BrokenRule broken_rule);

  /// The block is stored, and was not live just now.
  void consider(const BlockRef& ref);

  Task<> run();

  /// While this runs, no member collects the group's blocks that were live when it began, so that a long read of one
  /// version outlasts the version. It never ends: cancel it.
  Task<> spare(GroupId group);

  /// Nothing is erased while this says so: another history of the catalog may need what is garbage in this one.
  std::function<bool()> is_held_back = [] { return false; };

  /// The stored blocks that are not live.
  std::size_t backlog() const { return candidates_.size(); }

 private:
  struct Reader {
    Instant began;
    Instant until;
  };

  bool is_spared(const BlockEntry& entry, Instant died) const;

  /// Gives the fence that abandoned writes call for, or zero.
  Stamp sweep();
  Task<> raise_fences(Stamp floor);

  Messenger& messenger_;
  Clock& clock_;
  Consensus& consensus_;
  BlockStore& store_;
  const Inventory& inventory_;
  const BlockOwner& owner_;
  Duration abandon_after_;
  BrokenRule broken_rule_;

  /// With the time that each was last considered.
  std::map<BlockRef, Instant> candidates_;

  /// By group and position.
  std::map<std::pair<GroupId, Stamp>, Reader> readers_;

  Signal has_work_;
  Service service_;
};

}  // namespace trihop::dht
