#include "dht/overlays/fpn/table/region_map.h"

#include <algorithm>

#include "dht/runtime/random.h"

namespace trihop::dht::fpn {
namespace {

RegionMap::Entry make_entry(Region region, Instant since) {
  const std::uint64_t fingerprint = region.fingerprint();
  return {std::move(region), fingerprint, since};
}

}  // namespace

bool any_overlaps(std::span<const Slice> slices, Prefix prefix) {
  return std::any_of(slices.begin(), slices.end(), [prefix](Slice slice) { return slice.overlaps(prefix); });
}

bool RegionMap::merge(const Region& region, Instant now) {
  const std::size_t size_before = entries_.size();
  split_down_to(region.prefix);
  for (const Prefix gap : gaps(region.prefix)) {
    insert(region.narrowed_to(gap), now);
  }
  bool changed = entries_.size() != size_before;
  for (const Entry& entry : overlapping(region.prefix)) {
    if (region.supersedes(entry.region)) {
      entries_[&entry - entries_.data()] = make_entry(region.narrowed_to(entry.region.prefix), now);
      changed = true;
    }
  }
  return changed;
}

void RegionMap::split_down_to(Prefix prefix) {
  for (auto found = overlapping(prefix); found.size() == 1 && found[0].region.prefix.length < prefix.length;
       found = overlapping(prefix)) {
    Entry& parent = entries_[found.data() - entries_.data()];
    Region upper = parent.region.narrowed_to(parent.region.prefix.upper_half());
    parent = make_entry(parent.region.narrowed_to(parent.region.prefix.lower_half()), parent.since);
    insert(std::move(upper), parent.since);
  }
}

void RegionMap::insert(Region region, Instant since) {
  const auto place = std::partition_point(entries_.begin(), entries_.end(),
                                          [&](const Entry& entry) { return entry.region.prefix < region.prefix; });
  entries_.insert(place, make_entry(std::move(region), since));
}

void RegionMap::keep_only(std::span<const Slice> slices) {
  std::erase_if(entries_, [slices](const Entry& entry) { return !any_overlaps(slices, entry.region.prefix); });
}

std::span<const RegionMap::Entry> RegionMap::overlapping(Prefix prefix) const {
  auto first = std::partition_point(entries_.begin(), entries_.end(),
                                    [prefix](const Entry& entry) { return entry.region.prefix.bits < prefix.bits; });
  if (first != entries_.begin() && std::prev(first)->region.prefix.overlaps(prefix)) {
    --first;
  }
  const auto last = std::find_if_not(first, entries_.end(),
                                     [prefix](const Entry& entry) { return entry.region.prefix.overlaps(prefix); });
  return {first, last};
}

const Region* RegionMap::find(Key key) const {
  const std::span<const Entry> found = overlapping(Prefix::of(key, max_prefix_length));
  return found.empty() ? nullptr : &found.front().region;
}

std::vector<Prefix> RegionMap::gaps(Prefix prefix) const {
  const std::span<const Entry> found = overlapping(prefix);
  if (found.empty()) {
    return {prefix};
  }
  if (found.front().region.prefix.length <= prefix.length) {
    return {};
  }
  std::vector<Prefix> all = gaps(prefix.lower_half());
  const std::vector<Prefix> upper = gaps(prefix.upper_half());
  all.insert(all.end(), upper.begin(), upper.end());
  return all;
}

std::uint64_t RegionMap::digest(std::span<const Slice> slices) const {
  std::uint64_t sum = 0;
  for (const Slice slice : slices) {
    sum += scramble(scramble(slice.mask + 1) + slice.bits);
  }
  for (const Entry& entry : entries_) {
    sum += any_overlaps(slices, entry.region.prefix) ? entry.fingerprint : 0;
  }
  return sum;
}

std::vector<std::uint64_t> RegionMap::fingerprints(std::span<const Slice> slices) const {
  std::vector<std::uint64_t> found;
  found.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    if (any_overlaps(slices, entry.region.prefix)) {
      found.push_back(entry.fingerprint);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::vector<Region> RegionMap::regions_in(std::span<const Slice> slices, std::span<const std::uint64_t> except) const {
  std::vector<Region> found;
  found.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    if (any_overlaps(slices, entry.region.prefix) &&
        !std::binary_search(except.begin(), except.end(), entry.fingerprint)) {
      found.push_back(entry.region);
    }
  }
  return found;
}

}  // namespace trihop::dht::fpn
