#include "dht/repair/inventory.h"

namespace trihop::dht {
namespace {

/// Keeps one turn to a millisecond or two of the event loop.
constexpr std::size_t max_groups_per_turn = 512;

constexpr std::size_t max_parallel_link_reads = 16;

}  // namespace

Inventory::Inventory(Clock& clock, BlockOwner& owner, Fetcher& fetcher)
    : clock_(clock), owner_(owner), fetcher_(fetcher) {
  for (const GroupId group : owner.groups()) {
    stale_.insert(group);
  }
}

Task<> Inventory::update() {
  // Every block of a group that is left stale would pass for garbage, and the collector would judge it at each sweep.
  for (std::size_t left = stale_.size(); left > max_groups_per_turn; left -= max_groups_per_turn) {
    co_await update_some();
    co_await clock_.sleep(Duration::zero());
  }
  co_await update_some();
}

Task<> Inventory::update_some() {
  std::vector<GroupId> updated;
  std::vector<BlockRef> old_roots;
  while (!stale_.empty() && updated.size() < max_groups_per_turn) {
    const GroupId id = stale_.extract(stale_.begin()).value();
    updated.push_back(id);
    Group& group = groups_[id];
    old_roots.insert(old_roots.end(), group.roots.begin(), group.roots.end());
    group.roots = owner_.kept_roots(id);
    group.fence = owner_.fence(id);
    for (const BlockRef& root : group.roots) {
      retain(root);
    }
  }
  // The old roots go last, so that what the versions share is not forgotten and read again.
  co_await read_queued();
  for (const BlockRef& root : old_roots) {
    release(root);
  }
  for (const GroupId id : updated) {
    if (groups_.at(id).roots.empty()) {
      groups_.erase(id);
    }
  }
}

Task<> Inventory::retry_unread() {
  for (const auto& [ref, failures] : unread_) {
    queued_.push_back(ref);
  }
  return read_queued();
}

std::vector<BlockRef> Inventory::refs() const {
  std::vector<BlockRef> refs;
  refs.reserve(live_.size());
  for (const auto& [ref, live] : live_) {
    refs.push_back(ref);
  }
  return refs;
}

bool Inventory::is_garbage(const BlockEntry& entry) const {
  const GroupId id = entry.ref.group;
  if (is_live(entry.ref) || !knows_all_of(id)) {
    return false;
  }
  // The fence must be of the same moment as the roots: a write that committed since has raised it past its own stamp.
  return entry.stamp < (stale_.contains(id) ? groups_.at(id).fence : owner_.fence(id));
}

bool Inventory::knows_all_of(GroupId group) const {
  const auto found = groups_.find(group);
  return found == groups_.end() ? !stale_.contains(group) : found->second.unread == 0;
}

bool Inventory::reaches(std::vector<BlockRef> roots, const std::function<bool(const BlockRef&)>& is_lost) const {
  while (!roots.empty()) {
    const BlockRef ref = roots.back();
    roots.pop_back();
    if (is_lost(ref)) {
      return true;
    }
    if (const auto live = live_.find(ref); live != live_.end()) {
      roots.insert(roots.end(), live->second.links.begin(), live->second.links.end());
    }
  }
  return false;
}

void Inventory::retain(const BlockRef& ref) {
  if (++live_[ref].referrers > 1) {
    return;
  }
  if (ref.has_links) {
    unread_.emplace(ref, 0);
    queued_.push_back(ref);
    ++groups_.at(ref.group).unread;
  }
  on_change(ref);
}

void Inventory::release(const BlockRef& ref) {
  const auto live = live_.find(ref);
  if (--live->second.referrers > 0) {
    return;
  }
  const std::vector<BlockRef> links = std::move(live->second.links);
  live_.erase(live);
  groups_.at(ref.group).unread -= unread_.erase(ref);
  on_change(ref);
  on_death(ref);
  for (const BlockRef& link : links) {
    release(link);
  }
}

Task<> Inventory::read_queued() {
  Scope reads(clock_);
  while (!queued_.empty() || !reads.empty()) {
    if (queued_.empty() || reads.size() >= max_parallel_link_reads) {
      co_await reads.task_ended().wait();
    } else {
      const BlockRef ref = queued_.back();
      queued_.pop_back();
      reads.spawn(read_links(ref));
    }
  }
}

Task<> Inventory::read_links(BlockRef ref) {
  const Result<SharedBytes> content = co_await fetcher_.read_in_background(ref);
  Result<std::vector<BlockRef>> links =
      content.and_then([&](const SharedBytes& bytes) { return owner_.links(ref, *bytes); });
  if (!links) {
    ++unread_.at(ref);
    co_return;
  }
  for (const BlockRef& link : *links) {
    retain(link);
  }
  live_.at(ref).links = std::move(*links);
  groups_.at(ref.group).unread -= unread_.erase(ref);
}

}  // namespace trihop::dht
