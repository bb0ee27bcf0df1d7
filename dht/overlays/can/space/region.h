#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <tuple>

namespace trihop::dht::can {

/// A vertex of one reality's partition tree (appendix A): the points whose bits start with a prefix. Two regions are
/// either disjoint or nested. A region of full length is a point.
struct Region {
  static constexpr std::uint8_t full_length = 64;

  std::uint8_t reality = 0;

  /// The prefix, followed by zeros.
  std::uint64_t first = 0;
  std::uint8_t length = 0;

  static Region point(std::uint8_t reality, std::uint64_t bits) { return {reality, bits, full_length}; }

  std::uint64_t free_bits() const { return length >= full_length ? 0 : ~std::uint64_t{0} >> length; }
  std::uint64_t last() const { return first | free_bits(); }
  bool is_valid() const { return length <= full_length && (first & free_bits()) == 0; }

  /// As a fraction of the whole space.
  double volume() const { return std::ldexp(1.0, -length); }

  bool covers(const Region& other) const {
    return reality == other.reality && first <= other.first && other.last() <= last();
  }
  bool overlaps(const Region& other) const { return covers(other) || other.covers(*this); }

  /// Not of a point.
  Region half(bool upper) const {
    return {reality, first | std::uint64_t{upper} << (full_length - 1 - length), static_cast<std::uint8_t>(length + 1)};
  }
  Region half_toward(const Region& inner) const { return half(half(true).covers(inner)); }

  /// Neither of these of the whole space.
  Region sibling() const { return {reality, first ^ (free_bits() + 1), length}; }
  Region parent() const { return {reality, first & ~(free_bits() + 1), static_cast<std::uint8_t>(length - 1)}; }

  /// The point inside that takes its remaining bits from those given.
  Region point_inside(std::uint64_t bits) const { return point(reality, first | (bits & free_bits())); }

  auto operator<=>(const Region&) const = default;
  static auto fields(auto& self) { return std::tie(self.reality, self.first, self.length); }
};

}  // namespace trihop::dht::can
