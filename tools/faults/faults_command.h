#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "dht/overlay/overlay.h"
#include "dht/runtime/broken_rule.h"

namespace trihop::tools {

struct FaultsOptions {
  dht::OverlaySettings overlay;

  /// The runs have this seed and those that follow it.
  uint64_t seed = 1;
  uint64_t runs = 1;

  dht::BrokenRule broken_rule = dht::BrokenRule::none;

  /// Tells each run's story on standard error.
  bool verbose = false;

  bool json = false;
};

/// The rules that --break takes, by name.
const std::map<std::string, dht::BrokenRule>& breakable_rules();

/// `trihop sim faults`. It stops at the first run that breaks an invariant, and gives the exit status.
int run_faults(const FaultsOptions& options);

}  // namespace trihop::tools
