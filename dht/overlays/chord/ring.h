#pragma once

#include <cstdint>

#include "dht/net/address.h"
#include "dht/runtime/random.h"

namespace trihop::dht::chord {

/// A place on the identifier circle. A key's is its bits.
using Position = std::uint64_t;

/// Successors lie ahead, which is clockwise, and predecessors behind.
enum class Side : std::uint8_t { ahead, behind };

inline constexpr std::array both_sides{Side::ahead, Side::behind};

constexpr Side opposite(Side side) {
  return side == Side::ahead ? Side::behind : Side::ahead;
}

constexpr Position step(Position from, Side side) {
  return side == Side::ahead ? from + 1 : from - 1;
}

constexpr std::uint64_t distance(Position from, Position to, Side side) {
  return side == Side::ahead ? to - from : from - to;
}

/// The number of positions strictly between two. Unlike distance(), it puts `from` itself a whole turn away.
constexpr std::uint64_t gap(Position from, Position to, Side side) {
  return distance(from, to, side) - 1;
}

/// It follows from the machine's identity, so a machine that returns takes up the same arcs.
constexpr Position position_of(NodeId machine, std::uint32_t virtual_node) {
  return scramble(scramble(machine.bits) + virtual_node);
}

/// A virtual node, as others list it.
struct Point {
  Position position = 0;
  Peer machine;

  /// A node nearer to it has had no answer.
  bool silent = false;

  bool same_node(const Point& other) const { return position == other.position && machine == other.machine; }

  bool operator==(const Point&) const = default;
  static auto fields(auto& self) { return std::tie(self.position, self.machine, self.silent); }
};

}  // namespace trihop::dht::chord
