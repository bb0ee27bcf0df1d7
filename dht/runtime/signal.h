#pragma once

#include <coroutine>
#include <optional>
#include <vector>

#include "dht/runtime/clock.h"

namespace trihop::dht {

/// Lets tasks wait until something has changed. Waiters wake from the loop, never inside notify(), and a notice that
/// finds no waiter is lost: test the condition, then wait.
class Signal {
 public:
  class [[nodiscard]] Wait {
   public:
    Wait(Signal& signal, std::optional<Duration> timeout) : signal_(&signal), timeout_(timeout) {}
    Wait(const Wait&) = delete;
    ~Wait() { unlink(); }

    bool await_ready() const { return false; }
    void await_suspend(std::coroutine_handle<> waiter);

    /// False if the time ran out.
    bool await_resume() const { return notified_; }

   private:
    friend class Signal;
    void unlink();

    Signal* signal_;
    std::optional<Duration> timeout_;
    std::coroutine_handle<> waiter_;
    Timer wake_;
    bool notified_ = false;
  };

  explicit Signal(Clock& clock) : clock_(clock) {}
  Signal(const Signal&) = delete;
  Signal& operator=(const Signal&) = delete;
  ~Signal();

  Wait wait() { return {*this, std::nullopt}; }
  Wait wait_for(Duration timeout) { return {*this, timeout}; }
  Wait wait_until(Instant deadline) { return {*this, deadline - clock_.now()}; }

  void notify();

 private:
  Clock& clock_;
  std::vector<Wait*> waits_;
};

}  // namespace trihop::dht
