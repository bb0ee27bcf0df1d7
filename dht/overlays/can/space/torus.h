#pragma once

#include <array>

#include "dht/overlays/can/space/region.h"

namespace trihop::dht::can {

/// With more, an axis would have fewer than four of a key's 64 bits.
constexpr unsigned max_dimensions = 16;

/// The geometry of regions in d dimensions (section 2.1). A region is halved along each axis in turn, so bit i of a
/// prefix belongs to axis i mod d.
class Torus {
 public:
  /// On each axis, in 2^-64ths of the way round.
  using Coordinates = std::array<std::uint64_t, max_dimensions>;

  explicit Torus(unsigned dimensions);

  unsigned dimensions() const { return dimensions_; }

  Coordinates lowest_corner(const Region& region) const;
  Region point_at(std::uint8_t reality, const Coordinates& coordinates) const;

  /// How many times the region was halved along the axis.
  unsigned halvings(const Region& region, unsigned axis) const {
    return (region.length + dimensions_ - 1 - axis) / dimensions_;
  }

  /// Whether the two abut along one axis, and overlap along all the others.
  bool adjacent(const Region& a, const Region& b) const;

  /// The region of the same shape across one face. The region itself, if it goes all the way round.
  Region across(const Region& region, unsigned axis, bool upward) const;

  /// From the nearest point of the region, with the way round an axis as the unit. Zero only inside.
  double distance(const Region& region, const Coordinates& target) const;

 private:
  /// The bits of a key that belong to the axis.
  std::uint64_t bits_of(unsigned axis) const { return first_axis_bits_ >> axis; }

  unsigned dimensions_;
  std::uint64_t first_axis_bits_ = 0;
};

}  // namespace trihop::dht::can
