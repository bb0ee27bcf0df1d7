#pragma once

#include <functional>

#include "dht/sim/overlay_world.h"
#include "tools/experiments/progress.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments {

struct LookupSurvey {
  std::size_t lookups = 0;

  /// Lookups of keys that no live node holds.
  std::size_t without_holder = 0;

  /// Of each delivered lookup.
  Sample hops;

  /// Likewise, where that is known.
  Sample failed_tries;

  /// The fraction delivered, among keys with a live holder.
  double delivered() const;
};

using LookupObserver = std::function<void(dht::Key key, const dht::Location& location)>;

/// Looks up random keys from random live nodes through their routers, thousands side by side so that little simulated
/// time passes. A lookup is delivered if it ends at a live node that holds the key, and every live node that it names
/// as a holder agrees. The observer sees each such lookup.
LookupSurvey survey_lookups(dht::sim::OverlayWorld& world, std::size_t lookups, Progress& progress,
                            const LookupObserver& observer = {});

/// The same for a network at rest: one lookup at a time, over links with no delay, so that no upkeep runs meanwhile.
/// With few nodes at work at once, the processor's cache makes this several times as fast.
LookupSurvey survey_lookups_at_rest(dht::sim::OverlayWorld& world, std::size_t lookups, Progress& progress,
                                    const LookupObserver& observer);

/// For each live node, the number of other nodes in its tables.
Sample survey_neighbours(dht::sim::OverlayWorld& world);

}  // namespace trihop::tools::experiments
