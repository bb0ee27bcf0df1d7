#pragma once

#include <cstdint>
#include <string>

#include "dht/key.h"

namespace trihop::dht::fpn {

/// A billion regions, far more than any cluster has. It stops data that cannot be divided from being split for ever.
constexpr unsigned max_prefix_length = 30;

/// A word with its first `count` bits set.
constexpr std::uint64_t leading_bits(unsigned count) {
  return count == 0 ? 0 : ~std::uint64_t{0} << (64 - count);
}

/// The keys that start with some bits. Two prefixes are apart, or one covers the other.
struct Prefix {
  /// Zero past the length.
  std::uint64_t bits = 0;
  std::uint8_t length = 0;

  static Prefix of(Key key, unsigned length) {
    return {key.bits & leading_bits(length), static_cast<std::uint8_t>(length)};
  }

  std::uint64_t mask() const { return leading_bits(length); }
  Key first() const { return {bits}; }
  Key last() const { return {bits | ~mask()}; }

  /// The fraction of the key space.
  double size() const { return 1.0 / static_cast<double>(std::uint64_t{1} << length); }

  bool is_valid() const { return length <= max_prefix_length && (bits & ~mask()) == 0; }
  bool contains(Key key) const { return (key.bits & mask()) == bits; }
  bool overlaps(Prefix other) const { return ((bits ^ other.bits) & mask() & other.mask()) == 0; }

  Prefix lower_half() const { return of(first(), length + 1U); }
  Prefix upper_half() const { return of(last(), length + 1U); }

  /// Where the neighbours along this bit lie.
  Prefix flipped(unsigned bit) const { return {bits ^ std::uint64_t{1} << (63 - bit), length}; }

  /// As "0110", or "*" for the whole key space.
  std::string label() const;

  auto operator<=>(const Prefix&) const = default;
  static auto fields(auto& self) { return std::tie(self.bits, self.length); }
};

/// The keys that have given values in some bits, and any value in the others. A jump table covers one slice.
struct Slice {
  std::uint64_t mask = 0;

  /// Zero outside the mask.
  std::uint64_t bits = 0;

  bool overlaps(Prefix prefix) const { return ((bits ^ prefix.bits) & mask & prefix.mask()) == 0; }

  auto operator<=>(const Slice&) const = default;
  static auto fields(auto& self) { return std::tie(self.mask, self.bits); }
};

}  // namespace trihop::dht::fpn
