#pragma once

#include <cstdint>
#include <cstdio>

#include "dht/overlay/overlay.h"

namespace trihop::tools::experiments {

/// About 12 GB of simulated nodes with the leanest overlay.
constexpr std::size_t max_simulated_nodes = 1 << 20;

/// Each keeps its result in memory.
constexpr std::size_t max_simulated_lookups = 100'000'000;

struct LookupsOptions {
  dht::OverlaySettings overlay;
  std::size_t nodes = 1000;
  std::size_t lookups = 10'000;

  /// The fraction of the nodes that fail, with no recovery, before the lookups start.
  double fail = 0;

  std::uint64_t seed = 1;
  bool json = false;
};

/// `trihop sim lookups`. Returns the exit status.
int run_lookups(const LookupsOptions& options, std::FILE* out = stdout, std::FILE* errors = stderr);

}  // namespace trihop::tools::experiments
