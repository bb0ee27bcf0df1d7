#pragma once

#include <vector>

#include "dht/overlays/chord/ring.h"
#include "dht/overlays/kinds.h"

namespace trihop::dht::chord {

/// Each costs a little upkeep in every interval. With the default options it allows a weight of 85.
constexpr std::uint32_t max_virtual_nodes = 1024;

/// The options as one machine applies them.
struct Parameters {
  explicit Parameters(const OverlayContext& context);

  /// How many other machines that are not silent a list of neighbours reaches.
  std::size_t list_length(Side side) const;

  std::size_t replicas;
  std::size_t successors;
  std::size_t fingers_per_round;
  bool recursive;
  bool shortcuts;
  Duration interval;
  Duration call_timeout;

  /// Of this machine's virtual nodes, in order.
  std::vector<Position> positions;
};

std::span<const OverlayOption> options();

}  // namespace trihop::dht::chord
