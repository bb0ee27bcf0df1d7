#pragma once

#include <vector>

#include "dht/runtime/time.h"

namespace trihop::dht::weighted {

struct FadeStep {
  /// When its part of the time ends, counted from the start of the fade.
  Duration at;
  double weight;
};

/// Each step is a change to the roster, and has every node look through its blocks. More would not be smoother.
constexpr int max_fade_steps = 100;
constexpr Duration shortest_fade_step = 1s;

/// A fade ends with the process that runs it, so a longer one would seldom finish.
constexpr Duration longest_fade = 31 * 24h;

/// Steps from one weight to another over a time (section 6.4), beside other members that weigh `others` in all. Each
/// changes the member's fraction of the whole weight alike, and so moves about as much data as the next. No copy moves
/// twice. The last step is `to`, and ends when the time is up.
std::vector<FadeStep> plan_fade(double from, double to, double others, Duration time);

}  // namespace trihop::dht::weighted
