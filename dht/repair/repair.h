#pragma once

#include "dht/repair/collector.h"
#include "dht/repair/handover.h"

namespace trihop::dht {

/// Makes this node's store match its share: it fetches the live blocks that it holds and lacks, hands over those that
/// it no longer holds, and passes the dead to the collector. It looks at a block only when something about it has
/// changed, works one lot at a time at a limited rate, and backs off from what it cannot do.
class Repair {
 public:
  struct Parts {
    const Ledger& ledger;
    const Overlay& overlay;
    BlockOwner& owner;
    BlockStore& store;
    Fetcher& fetcher;
    Inventory& inventory;
    Handover& handover;
    Collector& collector;
  };

  Repair(Clock& clock, Parts parts);
  ~Repair();

  Task<> run();

  /// Reads a stored block now and then, for ever, so that rot is found in blocks that nobody asks for.
  Task<> scrub(Random& random);

  /// The share or the members have changed: look at every block again.
  void review_all();

  /// From now on, hand over everything, including the blocks of writes in progress.
  void start_leaving();

  /// Whether nothing is left to do, lost blocks aside.
  bool settled() const;

  /// Whether it has found all of its share in the store. Unlike settled(), this holds while writes keep coming.
  bool has_whole_share() const;

  /// The blocks that are waiting to be looked at, fetched or handed over.
  std::size_t backlog() const { return to_review_.size() + in_hand_ + deferred_.size(); }

  /// The groups with a live block of which this node has twice failed to find any copy.
  std::vector<GroupId> groups_with_losses() const;

  /// Whether such a block can be reached from the roots.
  bool is_damaged(std::vector<BlockRef> roots) const;

  /// Looks for lost blocks once more, if there are any, and waits for that a short while.
  Task<> recheck_losses();

 private:
  struct Lot {
    std::vector<BlockRef> wanted;
    std::vector<BlockRef> surplus;
    std::uint64_t surplus_bytes = 0;
  };

  void review(const BlockRef& ref);
  bool has_work() const { return whole_review_due_ || !to_review_.empty() || parts_.inventory.is_stale(); }
  bool has_failures() const { return !deferred_.empty() || !parts_.inventory.unread().empty(); }
  bool is_lost(const BlockRef& ref) const;
  Task<> wait_for_work();
  Task<> retry_failures();
  Task<> work_on_lot();
  Lot take_lot();
  void sort_into(Lot& lot, const BlockRef& ref);
  Task<std::uint64_t> fetch_with_probe(std::vector<BlockRef> refs);
  Task<std::uint64_t> fetch(std::vector<BlockRef> refs);

  Clock& clock_;
  Parts parts_;
  std::vector<BlockRef> to_review_;
  bool whole_review_due_ = true;
  bool reviewing_all_ = false;
  std::size_t in_hand_ = 0;

  /// The blocks to try again later, each with the number of times in a row that no copy was found.
  std::map<BlockRef, int> deferred_;

  Duration retry_interval_;
  Instant next_retry_;
  Instant last_retry_;
  bool leaving_ = false;
  Signal wake_;
  Signal retried_;
};

}  // namespace trihop::dht
