#pragma once

#include <span>
#include <vector>

#include "dht/overlays/fpn/table/region.h"
#include "dht/runtime/time.h"

namespace trihop::dht::fpn {

bool any_overlaps(std::span<const Slice> slices, Prefix prefix);

/// Regions that do not overlap, in the order of their keys, perhaps with gaps between them.
///
/// Merging keeps every split that either side has made, and gives each key the record that supersedes the others. It is
/// thus commutative, associative and idempotent: nodes that have seen the same records agree, whatever the order, and
/// even if two sides of a partition split and moved the same region differently.
class RegionMap {
 public:
  struct Entry {
    Region region;
    std::uint64_t fingerprint = 0;

    /// When this node learnt of these holders.
    Instant since;
  };

  /// Returns whether anything changed.
  bool merge(const Region& region, Instant now);

  /// Drops the regions that overlap none of the slices.
  void keep_only(std::span<const Slice> slices);

  std::span<const Entry> entries() const { return entries_; }
  std::span<const Entry> overlapping(Prefix prefix) const;

  /// Null in a gap.
  const Region* find(Key key) const;

  /// The parts of the prefix that no region covers.
  std::vector<Prefix> gaps(Prefix prefix) const;

  /// Equal on two nodes if they agree on the slices.
  std::uint64_t digest(std::span<const Slice> slices) const;

  /// Of the regions in the slices, sorted.
  std::vector<std::uint64_t> fingerprints(std::span<const Slice> slices) const;

  /// The regions in the slices, but for those with one of the sorted fingerprints.
  std::vector<Region> regions_in(std::span<const Slice> slices, std::span<const std::uint64_t> except = {}) const;

 private:
  void split_down_to(Prefix prefix);
  void insert(Region region, Instant since);

  std::vector<Entry> entries_;
};

}  // namespace trihop::dht::fpn
