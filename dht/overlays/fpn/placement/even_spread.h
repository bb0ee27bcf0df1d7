#pragma once

#include <optional>

#include "dht/overlays/fpn/options.h"
#include "dht/overlays/fpn/status.h"

namespace trihop::dht::fpn {

/// Whether a node has so much room that evenness matters more than the cost of moving data.
bool is_lightly_loaded(const Status& node, double even_below);

/// What one node should give another.
struct Portion {
  /// The region must have at least this long a prefix.
  unsigned prefix_length = 0;

  /// Whether a larger region may be split eagerly to make one (section 5.1).
  bool may_split = false;
};

/// Nothing if no move is worth making. A node that holds nothing always gets something, and the donor always keeps
/// something. Any other move lowers the sum of share^2 / weight over the two, so moves come to an end.
std::optional<Portion> portion_to_move(const Status& donor, const Status& taker, const Options& options);

}  // namespace trihop::dht::fpn
