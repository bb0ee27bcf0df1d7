#include "dht/repair/repair.h"

namespace trihop::dht {
namespace {

/// Changes are left to gather for this long, so that a burst of writes or moves is dealt with once.
constexpr Duration gathering_pause = 200ms;

/// About half of a gigabit link, so that queries keep the rest.
constexpr double repair_bytes_per_second = 64e6;

constexpr std::size_t max_reviews_per_lot = 4096;
constexpr std::size_t max_parallel_fetches = 8;

constexpr Duration first_retry_interval = 500ms;
constexpr Duration longest_retry_interval = 30s;
constexpr int failures_until_lost = 2;

/// Costs next to nothing, and reads a gigabyte of blocks in about two days.
constexpr Duration scrub_interval = 2s;

}  // namespace

Repair::Repair(Clock& clock, Parts parts)
    : clock_(clock), parts_(parts), retry_interval_(first_retry_interval), wake_(clock), retried_(clock) {
  parts_.store.on_change = parts_.inventory.on_change = [this](const BlockRef& ref) { review(ref); };
  parts_.owner.on_roots_changed = [this](GroupId group) {
    parts_.inventory.note_changed(group);
    wake_.notify();
  };
}

Repair::~Repair() {
  parts_.store.on_change = parts_.inventory.on_change = [](const BlockRef&) {};
  parts_.owner.on_roots_changed = nullptr;
}

Task<> Repair::run() {
  Instant next_update = clock_.now();
  while (true) {
    const bool was_idle = to_review_.empty();
    if (was_idle) {
      co_await wait_for_work();
    }
    if (was_idle || clock_.now() >= next_update) {
      co_await parts_.inventory.update();
      next_update = clock_.now() + gathering_pause;
    }
    if (has_failures() && clock_.now() >= next_retry_ && was_idle) {
      co_await retry_failures();
    }
    co_await work_on_lot();
  }
}

Task<> Repair::scrub(Random& random) {
  BlockRef last{.key = {random.next()}};
  while (true) {
    co_await clock_.sleep(scrub_interval);
    co_await parts_.store.probe_disk();
    if (const std::optional<BlockRef> next = parts_.store.next_after(last)) {
      last = *next;
      co_await parts_.store.read(last);
    }
  }
}

void Repair::review_all() {
  whole_review_due_ = true;
  retry_interval_ = first_retry_interval;
  next_retry_ = std::min(next_retry_, clock_.now() + retry_interval_);
  wake_.notify();
}

void Repair::start_leaving() {
  leaving_ = true;
  review_all();
}

bool Repair::settled() const {
  const auto is_given_up = [](const auto& failed) { return failed.second >= failures_until_lost; };
  const std::map<BlockRef, int>& unread = parts_.inventory.unread();
  return !has_work() && in_hand_ == 0 && std::all_of(deferred_.begin(), deferred_.end(), is_given_up) &&
         std::all_of(unread.begin(), unread.end(), is_given_up);
}

bool Repair::has_whole_share() const {
  const std::map<BlockRef, int>& unread = parts_.inventory.unread();
  return !whole_review_due_ && !reviewing_all_ && deferred_.empty() &&
         std::none_of(unread.begin(), unread.end(), [](const auto& block) { return block.second > 0; });
}

std::vector<GroupId> Repair::groups_with_losses() const {
  std::set<GroupId> groups;
  for (const std::map<BlockRef, int>* failed : {&deferred_, &parts_.inventory.unread()}) {
    for (const auto& [ref, failures] : *failed) {
      if (is_lost(ref)) {
        groups.insert(ref.group);
      }
    }
  }
  return {groups.begin(), groups.end()};
}

bool Repair::is_damaged(std::vector<BlockRef> roots) const {
  return parts_.inventory.reaches(std::move(roots), [this](const BlockRef& ref) { return is_lost(ref); });
}

Task<> Repair::recheck_losses() {
  if (groups_with_losses().empty() || clock_.now() - last_retry_ < first_retry_interval) {
    co_return;
  }
  next_retry_ = clock_.now();
  wake_.notify();
  co_await retried_.wait_for(2 * gathering_pause);
}

void Repair::review(const BlockRef& ref) {
  // The links of a block that has turned up need not wait out the back-off.
  const auto unread = parts_.inventory.unread().find(ref);
  if (unread != parts_.inventory.unread().end() && unread->second > 0 && parts_.store.find(ref) != nullptr) {
    next_retry_ = std::min(next_retry_, clock_.now() + first_retry_interval);
  }
  to_review_.push_back(ref);
  wake_.notify();
}

bool Repair::is_lost(const BlockRef& ref) const {
  const auto has_given_up = [&ref](const std::map<BlockRef, int>& failed) {
    const auto found = failed.find(ref);
    return found != failed.end() && found->second >= failures_until_lost;
  };
  return (has_given_up(deferred_) || has_given_up(parts_.inventory.unread())) && parts_.store.find(ref) == nullptr;
}

Task<> Repair::wait_for_work() {
  if (!has_failures()) {
    retry_interval_ = first_retry_interval;
  }
  while (!has_work() && !(has_failures() && clock_.now() >= next_retry_)) {
    if (has_failures()) {
      co_await wake_.wait_until(next_retry_);
    } else {
      co_await wake_.wait();
    }
  }
  co_await clock_.sleep(gathering_pause);
}

Task<> Repair::retry_failures() {
  last_retry_ = clock_.now();
  co_await parts_.inventory.retry_unread();
  for (const auto& [ref, failures] : deferred_) {
    to_review_.push_back(ref);
  }
  next_retry_ = clock_.now() + retry_interval_;
  retry_interval_ = std::min(2 * retry_interval_, longest_retry_interval);
  retried_.notify();
}

Task<> Repair::work_on_lot() {
  const Lot lot = take_lot();
  in_hand_ = lot.wanted.size() + lot.surplus.size();
  std::uint64_t moved = co_await fetch_with_probe(lot.wanted);
  if (!lot.surplus.empty()) {
    moved += co_await parts_.handover.hand_over(lot.surplus, leaving_);
  }
  for (const BlockRef& ref : lot.surplus) {
    if (parts_.store.find_even_suspect(ref) != nullptr) {
      deferred_[ref] = 0;
    }
  }
  in_hand_ = 0;
  reviewing_all_ = reviewing_all_ && !to_review_.empty();
  co_await clock_.sleep(from_seconds(static_cast<double>(moved) / repair_bytes_per_second));
}

Repair::Lot Repair::take_lot() {
  if (std::exchange(whole_review_due_, false)) {
    reviewing_all_ = true;
    const std::vector<BlockRef> stored = parts_.store.refs();
    std::erase_if(to_review_, [this](const BlockRef& ref) { return !deferred_.contains(ref); });
    to_review_.insert(to_review_.end(), stored.begin(), stored.end());
    for (const BlockRef& ref : parts_.inventory.refs()) {
      if (parts_.store.find_even_suspect(ref) == nullptr) {
        to_review_.push_back(ref);
      }
    }
  }
  Lot lot;
  std::set<BlockRef> seen;
  while (!to_review_.empty() && seen.size() < max_reviews_per_lot && lot.surplus_bytes < lot_bytes &&
         lot.wanted.size() + lot.surplus.size() < lot_blocks) {
    const BlockRef ref = to_review_.back();
    to_review_.pop_back();
    if (seen.insert(ref).second) {
      sort_into(lot, ref);
    }
  }
  return lot;
}

void Repair::sort_into(Lot& lot, const BlockRef& ref) {
  const BlockEntry* entry = parts_.store.find_even_suspect(ref);
  const bool is_live = parts_.inventory.is_live(ref);
  const bool holds = !leaving_ && (is_live || entry != nullptr) && parts_.overlay.holds(ref.key);
  if (is_live && holds && parts_.store.find(ref) == nullptr) {
    lot.wanted.push_back(ref);
    return;
  }
  deferred_.erase(ref);
  if (entry == nullptr) {
    return;
  }
  if (!is_live) {
    parts_.collector.consider(ref);
  }
  // The blocks of a write in progress stay where they were put, and are looked at again if it commits.
  const bool may_be_needed =
      is_live || (leaving_ ? !parts_.inventory.is_garbage(*entry) : !parts_.inventory.knows_all_of(ref.group));
  if (!holds && may_be_needed) {
    lot.surplus.push_back(ref);
    lot.surplus_bytes += entry->size;
  }
}

/// One block goes first, so that a store that is full does not have its whole share fetched at each retry.
Task<std::uint64_t> Repair::fetch_with_probe(std::vector<BlockRef> refs) {
  if (refs.empty()) {
    co_return 0;
  }
  const BlockRef first = refs.back();
  refs.pop_back();
  std::vector<BlockRef> probe(1, first);
  const std::uint64_t probed = co_await fetch(std::move(probe));
  if (probed == 0 || parts_.store.find(first) != nullptr) {
    const std::uint64_t rest = co_await fetch(std::move(refs));
    co_return probed + rest;
  }
  for (const BlockRef& ref : refs) {
    deferred_.emplace(ref, 0);
  }
  co_return probed;
}

Task<std::uint64_t> Repair::fetch(std::vector<BlockRef> refs) {
  std::vector<Result<SharedBytes>> contents(refs.size());
  Scope fetches(clock_);
  for (std::size_t i = 0; i < refs.size(); ++i) {
    co_await fetches.room(max_parallel_fetches);
    fetches.spawn_into(contents[i], parts_.fetcher.read_in_background(refs[i]));
  }
  co_await fetches.join();

  std::vector<Block> blocks;
  std::uint64_t bytes = 0;
  for (std::size_t i = 0; i < refs.size(); ++i) {
    if (!contents[i]) {
      ++deferred_[refs[i]];
    } else if (parts_.store.find(refs[i]) == nullptr) {
      // Stays deferred if the disk refuses it. Otherwise the store has it reviewed, which strikes it off.
      deferred_[refs[i]] = 0;
      blocks.push_back({refs[i], *contents[i]});
      bytes += (*contents[i])->size();
    }
  }
  if (!blocks.empty()) {
    static_cast<void>(co_await parts_.store.put(std::move(blocks), parts_.ledger.position()));
  }
  co_return bytes;
}

}  // namespace trihop::dht
