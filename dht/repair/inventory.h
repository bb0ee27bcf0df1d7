#pragma once

#include <map>
#include <set>

#include "dht/repair/block_owner.h"
#include "dht/store/fetcher.h"

namespace trihop::dht {

/// The names of all live blocks in the cluster, found by following links from the catalog's roots: about 1% of the
/// data's size. With it a node can tell, asking nobody, what it ought to hold and what is garbage. Keeping it costs as
/// much as the catalog changes, so nothing in a quiet cluster.
class Inventory {
 public:
  Inventory(Clock& clock, BlockOwner& owner, Fetcher& fetcher);

  void note_changed(GroupId group) { stale_.insert(group); }
  bool is_stale() const { return !stale_.empty(); }

  /// Takes in the changes to as many groups as are stale now. One call at a time.
  Task<> update();

  /// Tries again to read the blocks whose links are not known. Not while update() runs.
  Task<> retry_unread();

  bool is_live(const BlockRef& ref) const { return live_.contains(ref); }
  std::vector<BlockRef> refs() const;

  /// Whether no kept version and no write in progress can refer to the block.
  bool is_garbage(const BlockEntry& entry) const;

  /// Whether the group's live blocks are all known, as of some recent position.
  bool knows_all_of(GroupId group) const;

  /// The live blocks whose links are not known, with the number of times that reading them has failed.
  const std::map<BlockRef, int>& unread() const { return unread_; }

  /// Whether any block that can be reached from the roots is one for which `is_lost` holds.
  bool reaches(std::vector<BlockRef> roots, const std::function<bool(const BlockRef&)>& is_lost) const;

  /// Called for a block that has become live, or has ceased to be.
  std::function<void(const BlockRef&)> on_change;

  /// Called, after on_change, for a block that has ceased to be live.
  std::function<void(const BlockRef&)> on_death = [](const BlockRef&) {};

 private:
  struct Live {
    std::uint32_t referrers = 0;
    std::vector<BlockRef> links;
  };

  struct Group {
    std::vector<BlockRef> roots;

    /// The owner's fence when `roots` were taken.
    Stamp fence = 0;

    std::size_t unread = 0;
  };

  Task<> update_some();
  void retain(const BlockRef& ref);
  void release(const BlockRef& ref);
  Task<> read_queued();
  Task<> read_links(BlockRef ref);

  Clock& clock_;
  BlockOwner& owner_;
  Fetcher& fetcher_;
  std::map<BlockRef, Live> live_;
  std::map<GroupId, Group> groups_;
  std::set<GroupId> stale_;
  std::map<BlockRef, int> unread_;
  std::vector<BlockRef> queued_;
};

}  // namespace trihop::dht
