#include "dht/overlays/weighted/fade.h"

#include <algorithm>

namespace trihop::dht::weighted {

std::vector<FadeStep> plan_fade(double from, double to, double others, Duration time) {
  std::vector<FadeStep> steps;
  if (others > 0 && from != to) {
    const auto count = static_cast<int>(std::clamp<std::int64_t>(time / shortest_fade_step, 1, max_fade_steps));
    const double first = from / (from + others);
    const double last = to / (to + others);
    for (int step = 1; step < count; ++step) {
      const double fraction = first + (last - first) * step / count;
      steps.push_back({time * step / count, others * fraction / (1 - fraction)});
    }
    steps.push_back({time, to});
  } else {
    steps.push_back({Duration::zero(), to});
  }
  return steps;
}

}  // namespace trihop::dht::weighted
