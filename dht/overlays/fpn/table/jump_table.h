#pragma once

// Sections 4.2 to 4.4 of "FPN: A Distributed Hash Table for Commercial Applications". A key is read as three digits. A
// region's jump table for one digit lists the regions that differ from it in that digit alone, so each hop of a lookup
// puts one digit right. All of a node's jump tables share one RegionMap, in which each is a Slice.

#include <vector>

#include "dht/overlays/fpn/table/region_map.h"

namespace trihop::dht::fpn {

constexpr unsigned digit_count = 3;
constexpr unsigned max_digit_width = max_prefix_length / digit_count;

/// One way to cut keys into digits.
class Digits {
 public:
  explicit Digits(unsigned width) : width_(width) {}

  /// The narrowest digits that span the prefix.
  static Digits spanning(Prefix prefix) { return Digits((prefix.length + digit_count - 1) / digit_count); }

  unsigned width() const { return width_; }

  /// The region's jump table for the digit that has this bit.
  Slice jump_table(Prefix region, unsigned bit) const;

  /// Appends all the region's jump tables.
  void add_jump_tables(Prefix region, std::vector<Slice>& tables) const;

  /// In how many digits the region differs from the key: the hops from there, if nothing has failed.
  unsigned hops_between(Prefix region, Key key) const;

 private:
  std::uint64_t digit_mask(unsigned digit) const;

  unsigned width_;
};

/// Sorts the slices and drops the repeats.
void make_distinct(std::vector<Slice>& slices);

/// Orders regions as steps to a key; less is better. Those that put a whole digit right come first, the leftmost digit
/// before the others. Then the paper's LexDist ranks those that put part of a digit right, or one bit, and the detours.
std::pair<unsigned, std::uint64_t> distance(Prefix region, Key key, Digits digits);

/// Up to `count` regions of the map, the best step to the key first.
std::vector<const Region*> best_steps(const RegionMap& map, Digits digits, Key key, std::size_t count);

}  // namespace trihop::dht::fpn
