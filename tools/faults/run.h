#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "dht/overlay/overlay.h"
#include "dht/runtime/broken_rule.h"

namespace trihop::tools::faults {

struct RunOutcome {
  /// The first invariant that broke, and how.
  std::optional<std::string> violation;

  /// The same for the same seed.
  uint64_t fingerprint = 0;

  uint64_t writes_acknowledged = 0;
  uint64_t answers_checked = 0;
};

/// One whole cluster's life, which follows from the seed: it is founded, used under faults, healed, and must converge.
/// Three runs in four are storms, in which a query may fail but never be wrong. The others are trials, in which no
/// query may fail either.
RunOutcome run_seed(uint64_t seed, const dht::OverlaySettings& overlay, dht::BrokenRule broken_rule);

}  // namespace trihop::tools::faults
