#include "dht/sim/simulator.h"

#include <algorithm>

namespace trihop::dht::sim {

std::int64_t Simulator::unix_seconds() const {
  constexpr std::int64_t first_second = 1'700'000'000;
  return first_second + std::chrono::duration_cast<std::chrono::seconds>(now_.time_since_epoch()).count();
}

Timer Simulator::after(Duration delay, std::function<void()> callback) {
  return timers_.add(now_ + std::max(delay, Duration::zero()), std::move(callback));
}

bool Simulator::step(Instant deadline) {
  const std::optional<Instant> due = timers_.next_due();
  if (!due || *due > deadline) {
    now_ = std::max(now_, deadline);
    return false;
  }
  now_ = *due;
  timers_.run_next();
  return true;
}

void Simulator::run_for(Duration span) {
  const Instant deadline = now_ + span;
  while (step(deadline)) {
  }
}

bool Simulator::run_until(const std::function<bool()>& condition, Duration limit, Duration interval) {
  const Instant deadline = now_ + limit;
  while (!condition()) {
    if (now_ >= deadline) {
      return false;
    }
    run_for(interval);
  }
  return true;
}

Timer MachineClock::after(Duration delay, std::function<void()> callback) {
  return simulator_.after(std::chrono::ceil<Duration>(delay * stretch_), std::move(callback));
}

void InlineWorker::submit(std::function<void()> job, std::function<void()> done) {
  job();
  clock().after(100us, std::move(done)).detach();
}

}  // namespace trihop::dht::sim
