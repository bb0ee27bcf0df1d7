#pragma once

#include <chrono>

namespace trihop::dht {

using Duration = std::chrono::microseconds;

/// A reading of one node's monotonic clock. It means nothing to another node, or after a restart.
using Instant = std::chrono::time_point<std::chrono::steady_clock, Duration>;

using namespace std::chrono_literals;

inline double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

inline Duration from_seconds(double seconds) {
  return std::chrono::duration_cast<Duration>(std::chrono::duration<double>(seconds));
}

}  // namespace trihop::dht
