#include "dht/overlays/can/space/torus.h"

#include <algorithm>
#include <bit>

namespace trihop::dht::can {
namespace {

constexpr std::uint64_t top_bit = std::uint64_t{1} << 63;

/// Adds one to the number that is spread over the bits of the mask, and wraps round. Filling the bits between with ones
/// lets the carry through.
std::uint64_t increment_within(std::uint64_t mask, std::uint64_t bits) {
  return ((bits | ~mask) + 1) & mask;
}

std::uint64_t decrement_within(std::uint64_t mask, std::uint64_t bits) {
  return ((bits & mask) - 1) & mask;
}

}  // namespace

Torus::Torus(unsigned dimensions) : dimensions_(dimensions) {
  for (unsigned bit = 0; bit < Region::full_length; bit += dimensions) {
    first_axis_bits_ |= top_bit >> bit;
  }
}

Torus::Coordinates Torus::lowest_corner(const Region& region) const {
  Coordinates corner{};
  unsigned axis = 0;
  unsigned depth = 0;
  for (std::uint64_t rest = region.first; rest != 0; rest <<= 1) {
    corner[axis] |= (rest & top_bit) >> depth;
    if (++axis == dimensions_) {
      axis = 0;
      ++depth;
    }
  }
  return corner;
}

Region Torus::point_at(std::uint8_t reality, const Coordinates& coordinates) const {
  std::uint64_t bits = 0;
  for (unsigned bit = 0; bit < Region::full_length; ++bit) {
    bits |= (coordinates[bit % dimensions_] << bit / dimensions_ & top_bit) >> bit;
  }
  return Region::point(reality, bits);
}

bool Torus::adjacent(const Region& a, const Region& b) const {
  // Spans are nested or disjoint, so they are apart on just the axes where the prefixes differ.
  const std::uint64_t differing = (a.first ^ b.first) & ~a.free_bits() & ~b.free_bits();
  if (a.reality != b.reality || differing == 0) {
    return false;
  }
  const std::uint64_t mask = bits_of(std::countl_zero(differing) % dimensions_);
  return (differing & ~mask) == 0 &&
         (increment_within(mask, a.last()) == (b.first & mask) || increment_within(mask, b.last()) == (a.first & mask));
}

Region Torus::across(const Region& region, unsigned axis, bool upward) const {
  const std::uint64_t mask = bits_of(axis) & ~region.free_bits();
  const std::uint64_t moved = upward ? increment_within(mask, region.first) : decrement_within(mask, region.first);
  return {region.reality, (region.first & ~mask) | moved, region.length};
}

double Torus::distance(const Region& region, const Coordinates& target) const {
  const Coordinates corner = lowest_corner(region);
  double squares = 0;
  for (unsigned axis = 0; axis < dimensions_; ++axis) {
    const std::uint64_t extent = Region{.length = static_cast<std::uint8_t>(halvings(region, axis))}.free_bits();
    if (const std::uint64_t ahead = target[axis] - corner[axis]; ahead > extent) {
      const double gap = static_cast<double>(std::min(ahead - extent, -ahead)) * 0x1p-64;
      squares += gap * gap;
    }
  }
  return std::sqrt(squares);
}

}  // namespace trihop::dht::can
