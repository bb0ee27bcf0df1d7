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
/// In a storm, or while an operator is at work, a query may fail but never be wrong. In a series of trials none may
/// fail either. Some clusters start at level 1, and are upgraded on the way.
RunOutcome run_seed(uint64_t seed, const dht::OverlaySettings& overlay, dht::BrokenRule broken_rule);

}  // namespace trihop::tools::faults
