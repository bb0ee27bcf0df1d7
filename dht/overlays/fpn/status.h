#pragma once

#include <cmath>
#include <cstdint>
#include <tuple>

namespace trihop::dht::fpn {

/// What a node says of itself in every message.
struct Status {
  double weight = 1;

  /// The fraction of the key space that it holds, in so many regions, of which the longest prefix has so many bits.
  double share = 0;
  std::uint32_t regions = 0;
  std::uint8_t longest_prefix = 0;

  /// The bytes and the regions that it may hold, both zero for no limit, and the bytes that count against the first.
  std::uint64_t capacity = 0;
  std::uint32_t slots = 0;
  std::uint64_t used = 0;

  std::uint8_t digit_width = 0;
  bool leaving = false;

  /// Whether the data of a region that it has taken is still coming in.
  bool copying = false;

  bool is_valid() const { return std::isfinite(weight) && weight > 0 && share >= 0 && share <= 1; }

  /// Equal on all the nodes of an evenly spread cluster.
  double load() const { return share / weight; }

  /// Below zero on a node that is too full.
  double free_bytes() const {
    return capacity == 0 ? HUGE_VAL : static_cast<double>(capacity) - static_cast<double>(used);
  }

  bool has_free_slot() const { return slots == 0 || regions < slots; }
  bool has_room_for(std::uint64_t bytes) const { return has_free_slot() && free_bytes() >= static_cast<double>(bytes); }
  bool is_overfull() const { return capacity != 0 && (used > capacity || regions > slots); }

  static auto fields(auto& self) {
    return std::tie(self.weight, self.share, self.regions, self.longest_prefix, self.capacity, self.slots, self.used,
                    self.digit_width, self.leaving, self.copying);
  }
};

}  // namespace trihop::dht::fpn
