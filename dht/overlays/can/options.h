#pragma once

#include <span>

#include "dht/overlays/kinds.h"

namespace trihop::dht::can {

/// What makes one neighbour a better next hop than another (section 3.3).
enum class Metric : std::uint8_t { progress, progress_per_round_trip };

/// The design parameters of section 3, as a cluster has set them.
struct Options {
  explicit Options(const OverlaySettings& settings);

  unsigned replicas;
  unsigned dimensions;
  unsigned realities;
  unsigned peers;
  unsigned hashes;
  unsigned landmarks;
  Metric metric;
  bool uniform_partitioning;
};

std::span<const OverlayOption> option_list();

}  // namespace trihop::dht::can
