#pragma once

#include <chrono>
#include <csignal>
#include <cstdint>

namespace trihop::tools::demo {

/// What the user can ask of a running demo, by signal or at the terminal. It holds back those signals for good.
class Controls {
 public:
  /// To stop is Ctrl-C or the like. To revive is Enter, or SIGUSR1.
  enum class Wish : std::uint8_t { none, stop, revive };

  Controls();

  /// Returns when the time has passed, or sooner if there is a signal. Once it has said `stop`, it always does.
  Wish wait(std::chrono::milliseconds limit);

  bool wants_to_stop() const { return wants_to_stop_; }

 private:
  sigset_t signals_{};
  bool wants_to_stop_ = false;
};

}  // namespace trihop::tools::demo
