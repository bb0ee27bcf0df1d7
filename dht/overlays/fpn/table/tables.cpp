#include "dht/overlays/fpn/table/tables.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// Enough for the moves whose news may still be on its way. Without its farewell, a node takes up an old place again
/// until a neighbour corrects it.
constexpr std::size_t max_farewells = 64;

}  // namespace

bool Tables::learn(std::span<const Region> regions) {
  // This node's own regions go first, because they decide which of the others it needs.
  bool changed = false;
  for (const Region& region : regions) {
    if (region.is_valid(replicas_) && touches_holdings(region)) {
      changed |= merge_own(region);
    }
  }
  const bool holdings_changed = changed && review_holdings();
  for (const Region& region : regions) {
    if (region.is_valid(replicas_) && !region.is_held_by(self_) && any_overlaps(jump_tables_, region.prefix)) {
      changed |= map_.merge(region, clock_.now());
    }
  }
  if (changed) {
    map_.keep_only(jump_tables_);
    ++revision_;
  }
  return holdings_changed;
}

bool Tables::touches_holdings(const Region& region) const {
  return region.is_held_by(self_) || std::any_of(held_.begin(), held_.end(), [&region](const Region& own) {
           return own.prefix.overlaps(region.prefix);
         });
}

bool Tables::merge_own(const Region& region) {
  if (!map_.merge(region, clock_.now())) {
    return false;
  }
  for (const Region& farewell : farewells_) {
    if (farewell.prefix.overlaps(region.prefix) && farewell.supersedes(region)) {
      map_.merge(farewell, clock_.now());
    }
  }
  return true;
}

bool Tables::review_holdings() {
  std::vector<Region> held;
  for (const RegionMap::Entry& entry : map_.entries()) {
    if (entry.region.is_held_by(self_)) {
      held.push_back(entry.region);
    }
  }
  if (held == held_) {
    return false;
  }
  remember_losses();
  held_ = std::move(held);
  if (!pinned_ && !held_.empty()) {
    anchors_.clear();
  }
  for (const Region& region : held_) {
    if (!pinned_ || std::find(anchors_.begin(), anchors_.end(), region.prefix) == anchors_.end()) {
      anchors_.push_back(region.prefix);
    }
    digits_ = Digits(std::max(digits_.width(), Digits::spanning(region.prefix).width()));
  }
  choose_jump_tables();
  return true;
}

void Tables::remember_losses() {
  for (const Region& region : held_) {
    for (const RegionMap::Entry& entry : map_.overlapping(region.prefix)) {
      if (!entry.region.is_held_by(self_)) {
        farewells_.push_back(entry.region);
      }
    }
  }
  if (farewells_.size() > max_farewells) {
    farewells_.erase(farewells_.begin(), farewells_.end() - max_farewells);
  }
}

void Tables::widen(Digits digits) {
  if (digits.width() > digits_.width() && digits.width() <= max_digit_width) {
    digits_ = digits;
    choose_jump_tables();
    map_.keep_only(jump_tables_);
  }
}

void Tables::pin(std::vector<Prefix> anchors) {
  pinned_ = true;
  anchors_ = std::move(anchors);
  choose_jump_tables();
}

void Tables::choose_jump_tables() {
  jump_tables_.clear();
  for (const Prefix anchor : anchors_) {
    digits_.add_jump_tables(anchor, jump_tables_);
  }
  make_distinct(jump_tables_);
  ++revision_;
}

std::vector<Region> Tables::farewells_in(std::span<const Slice> slices) const {
  std::vector<Region> found;
  std::copy_if(farewells_.begin(), farewells_.end(), std::back_inserter(found),
               [slices](const Region& region) { return any_overlaps(slices, region.prefix); });
  return found;
}

}  // namespace trihop::dht::fpn
