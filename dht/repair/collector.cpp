#include "dht/repair/collector.h"

namespace trihop::dht {
namespace {

constexpr Duration sweep_interval = 500ms;

/// Lets queries that began on an old version finish.
constexpr Duration readers_grace = 2s;

constexpr Duration spare_interval = 1s;
constexpr Duration spare_span = 5s;

}  // namespace

Collector::Collector(Messenger& messenger, Consensus& consensus, BlockStore& store, const Inventory& inventory,
                     const BlockOwner& owner, Duration abandon_after, BrokenRule broken_rule)
    : messenger_(messenger),
      clock_(messenger.clock()),
      consensus_(consensus),
      store_(store),
      inventory_(inventory),
      owner_(owner),
      abandon_after_(abandon_after),
      broken_rule_(broken_rule),
      has_work_(clock_),
      service_(messenger) {
  service_.on<SpareGroup>([this](const Peer&, const SpareGroup& spare) {
    const Reader first_heard{clock_.now() - readers_grace};
    readers_.try_emplace({spare.group, spare.position}, first_heard).first->second.until = clock_.now() + spare_span;
    has_work_.notify();
  });
}

void Collector::consider(const BlockRef& ref) {
  candidates_[ref] = clock_.now();
  has_work_.notify();
}

Task<> Collector::run() {
  while (true) {
    if (candidates_.empty() && readers_.empty()) {
      co_await has_work_.wait();
    }
    co_await clock_.sleep(sweep_interval);
    if (const Stamp floor = is_held_back() ? 0 : sweep(); floor != 0) {
      co_await raise_fences(floor);
    }
  }
}

Task<> Collector::spare(GroupId group) {
  const SpareGroup notice{group, consensus_.ledger.position()};
  while (true) {
    // A short read ends within the readers' grace, and troubles nobody.
    co_await clock_.sleep(spare_interval);
    messenger_.send(messenger_.self(), notice);
    for (const Peer& peer : consensus_.roster.others()) {
      messenger_.send(peer, notice);
    }
  }
}

/// What was written after a read began, or was dead before, is of no use to it. So overlapping reads of a busy zone
/// keep one version each, and not all that came between.
bool Collector::is_spared(const BlockEntry& entry, Instant died) const {
  const GroupId group = entry.ref.group;
  return std::any_of(readers_.lower_bound({group, entry.stamp}), readers_.upper_bound({group, UINT64_MAX}),
                     [died](const auto& reader) { return died >= reader.second.began; });
}

Stamp Collector::sweep() {
  struct OpenWrite {
    Stamp stamp = 0;
    Instant last_block;
  };
  const Instant now = clock_.now();
  std::erase_if(readers_, [now](const auto& reader) { return reader.second.until <= now; });
  std::erase_if(candidates_, [this](const auto& candidate) {
    return store_.find_even_suspect(candidate.first) == nullptr || inventory_.is_live(candidate.first);
  });

  std::vector<BlockRef> garbage;
  std::map<GroupId, OpenWrite> open_writes;
  for (const auto& [ref, since] : candidates_) {
    BlockEntry entry = *store_.find_even_suspect(ref);
    if (broken_rule_ == BrokenRule::spare_writes_in_progress) {
      entry.stamp = 0;
    }
    if (entry.stamp >= owner_.fence(ref.group)) {
      OpenWrite& write = open_writes[ref.group];
      write = {std::max(write.stamp, entry.stamp), std::max(write.last_block, since)};
    } else if (now - since >= readers_grace && !is_spared(entry, since) && inventory_.is_garbage(entry)) {
      garbage.push_back(ref);
    }
  }
  store_.erase(garbage, store_.mark());

  Stamp floor = 0;
  for (const auto& [group, write] : open_writes) {
    if (now - write.last_block >= abandon_after_ && write.stamp <= consensus_.ledger.position()) {
      floor = std::max(floor, write.stamp + 1);
    }
  }
  return floor;
}

Task<> Collector::raise_fences(Stamp floor) {
  // Most holders of an abandoned write come here at about the same time, and one decision serves them all.
  Proposer::Draft draft = [this, floor, seen = consensus_.ledger.position()]() -> Result<Change> {
    if (consensus_.ledger.position() != seen && sweep() == 0) {
      return failure("the fences are high enough");
    }
    return as_upkeep({.application = owner_.fence_change(floor)});
  };
  co_await consensus_.proposer.propose(std::move(draft));
}

}  // namespace trihop::dht
