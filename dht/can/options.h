#pragma once

#include <span>

#include "dht/overlay/kinds.h"

namespace trihop::dht::can {

/// The design parameters of section 3, as a cluster has set them.
struct Options {
  explicit Options(const OverlaySettings& settings);

  unsigned replicas;
  unsigned dimensions;
  unsigned realities;
  unsigned peers;
  unsigned hashes;
  unsigned landmarks;
  bool rtt_weighting;
  bool uniform_partitioning;
};

std::span<const OverlayOption> option_list();

}  // namespace trihop::dht::can
