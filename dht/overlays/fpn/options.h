#pragma once

#include <span>

#include "dht/overlays/kinds.h"

namespace trihop::dht::fpn {

/// FPN's settings, the same on every node. options.cpp says what each is for.
struct Options {
  explicit Options(const OverlaySettings& settings);

  static std::span<const OverlayOption> listed();

  std::size_t replicas;
  unsigned digit_bits;
  unsigned even_bits;
  double even_below;
  std::uint64_t slot_bytes;
  bool oversubscribe;
  double full_at;
  double threshold;
  std::size_t transfer_set;
};

}  // namespace trihop::dht::fpn
