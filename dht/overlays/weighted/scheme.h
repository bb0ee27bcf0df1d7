#pragma once

#include <span>

#include "dht/overlays/kinds.h"
#include "dht/overlays/weighted/height.h"

namespace trihop::dht::weighted {

/// Which of the paper's variants places the keys.
struct Scheme {
  Method method = Method::logarithmic;

  /// A node's points in each partition (section 4.2).
  std::uint32_t copies = 1;

  /// Equal parts of the key space, each a ring with points of its own (sections 4.3 and 5.2).
  std::uint32_t partitions = 1;

  /// Hashes each key with each node instead (section 6.2): the fairest, but a lookup takes time for every node.
  bool double_hashing = false;

  static Scheme of(const OverlaySettings& settings);

  bool operator==(const Scheme&) const = default;
};

std::span<const OverlayOption> options();

}  // namespace trihop::dht::weighted
