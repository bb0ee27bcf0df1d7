#include "dht/overlays/fpn/table/jump_table.h"

#include <algorithm>

namespace trihop::dht::fpn {

std::uint64_t Digits::digit_mask(unsigned digit) const {
  // The last digit runs to the end of the key, so a prefix that has outgrown the digits is still reached.
  const unsigned end = digit + 1 == digit_count ? 64 : (digit + 1) * width_;
  return leading_bits(end) & ~leading_bits(digit * width_);
}

Slice Digits::jump_table(Prefix region, unsigned bit) const {
  const std::uint64_t fixed = region.mask() & ~digit_mask(std::min(bit / width_, digit_count - 1));
  return {fixed, region.bits & fixed};
}

void Digits::add_jump_tables(Prefix region, std::vector<Slice>& tables) const {
  tables.push_back(jump_table(region, 0));
  for (unsigned digit = 1; digit < digit_count && digit * width_ < region.length; ++digit) {
    tables.push_back(jump_table(region, digit * width_));
  }
}

unsigned Digits::hops_between(Prefix region, Key key) const {
  const std::uint64_t wrong_bits = (region.bits ^ key.bits) & region.mask();
  unsigned hops = 0;
  for (unsigned digit = 0; digit < digit_count; ++digit) {
    hops += (wrong_bits & digit_mask(digit)) != 0 ? 1 : 0;
  }
  return hops;
}

void make_distinct(std::vector<Slice>& slices) {
  std::sort(slices.begin(), slices.end());
  slices.erase(std::unique(slices.begin(), slices.end()), slices.end());
}

std::pair<unsigned, std::uint64_t> distance(Prefix region, Key key, Digits digits) {
  return {digits.hops_between(region, key), (region.bits ^ key.bits) & region.mask()};
}

std::vector<const Region*> best_steps(const RegionMap& map, Digits digits, Key key, std::size_t count) {
  std::vector<std::pair<std::pair<unsigned, std::uint64_t>, std::size_t>> ranked;
  ranked.reserve(map.entries().size());
  for (const RegionMap::Entry& entry : map.entries()) {
    ranked.emplace_back(distance(entry.region.prefix, key, digits), ranked.size());
  }
  count = std::min(count, ranked.size());
  std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
  std::vector<const Region*> steps(count);
  for (std::size_t i = 0; i < count; ++i) {
    steps[i] = &map.entries()[ranked[i].second].region;
  }
  return steps;
}

}  // namespace trihop::dht::fpn
