#pragma once

#include <functional>
#include <optional>

#include "dht/runtime/clock.h"
#include "dht/runtime/random.h"
#include "dht/runtime/scope.h"
#include "dht/runtime/worker.h"

namespace trihop::dht::sim {

/// True time and chance for one simulated world. Everything in it runs on the calling thread, and follows from the
/// seed.
class Simulator final : public Clock {
 public:
  explicit Simulator(std::uint64_t seed) : random_(seed) {}

  Instant now() const override { return now_; }
  std::int64_t unix_seconds() const override;
  Timer after(Duration delay, std::function<void()> callback) override;

  Random& random() { return random_; }

  /// Runs the next event if it is due by the deadline; otherwise moves time there, and returns false.
  bool step(Instant deadline);

  void run_for(Duration span);

  /// Tests the condition once in each `interval` of simulated time. False if it did not come to hold.
  bool run_until(const std::function<bool()>& condition, Duration limit, Duration interval = 100ms);

  /// Runs the world until the task ends; nothing, and the task is cancelled, if that takes longer than the limit.
  template <typename T>
  std::optional<T> finish(Task<T> task, Duration limit = 10min) {
    std::optional<T> outcome;
    Scope scope(*this);
    scope.spawn_into(outcome, std::move(task));
    const Instant deadline = now_ + limit;
    while (!outcome && step(deadline)) {
    }
    return outcome;
  }

 private:
  Instant now_{1h};
  SeededRandom random_;
  TimerQueue timers_;
};

/// One machine's clock, which can be set apart from true time.
class MachineClock final : public Clock {
 public:
  explicit MachineClock(Simulator& simulator) : simulator_(simulator) {}

  Instant now() const override { return simulator_.now() + lead_; }
  std::int64_t unix_seconds() const override { return simulator_.unix_seconds() + calendar_lead_; }
  Timer after(Duration delay, std::function<void()> callback) override;

  /// As after a suspended virtual machine wakes.
  void jump_forward(Duration span) { lead_ += span; }

  void shift_calendar(std::int64_t seconds) { calendar_lead_ += seconds; }

  /// From now on, timers take this many times as long as they ask for.
  void set_timer_stretch(double factor) { stretch_ = factor; }

 private:
  Simulator& simulator_;
  Duration lead_{};
  std::int64_t calendar_lead_ = 0;
  double stretch_ = 1;
};

/// Runs each job on the simulator's thread, a moment later.
class InlineWorker final : public Worker {
 public:
  using Worker::Worker;

 private:
  void submit(std::function<void()> job, std::function<void()> done) override;
};

}  // namespace trihop::dht::sim
