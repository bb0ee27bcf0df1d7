#pragma once

#include <coroutine>
#include <cstdint>
#include <functional>

#include "dht/runtime/timer_queue.h"

namespace trihop::dht {

/// Time, for code that runs on one event loop, real or simulated.
class Clock {
 public:
  virtual ~Clock() = default;

  virtual Instant now() const = 0;

  /// The calendar's time. It may jump, so it is for people and for signatures only.
  virtual std::int64_t unix_seconds() const = 0;

  /// Runs the callback from the loop, never from within this call. Callbacks with no delay run in order.
  virtual Timer after(Duration delay, std::function<void()> callback) = 0;

  class [[nodiscard]] Sleep {
   public:
    Sleep(Clock& clock, Duration delay) : clock_(clock), delay_(delay) {}

    bool await_ready() const { return false; }
    void await_suspend(std::coroutine_handle<> sleeper) {
      timer_ = clock_.after(delay_, [sleeper] { sleeper.resume(); });
    }
    void await_resume() const {}

   private:
    Clock& clock_;
    Duration delay_;
    Timer timer_;
  };

  Sleep sleep(Duration delay) { return {*this, delay}; }
};

}  // namespace trihop::dht
