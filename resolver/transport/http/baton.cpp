#include "resolver/transport/http/baton.h"

namespace trihop::resolver::http {

bool Baton::lend() {
  std::unique_lock lock(mutex_);
  is_with_thread_ = false;
  pass_to_task();
  returned_.wait(lock, [this] { return is_with_thread_ || is_abandoned_; });
  return !is_abandoned_;
}

void Baton::pass_to_task() {
  loop_.post([weak = std::weak_ptr(arrival_)] {
    if (const std::shared_ptr<Arrival> arrival = weak.lock()) {
      arrival->is_due = true;
      arrival->signal.notify();
    }
  });
}

dht::Task<> Baton::await_turn() {
  while (!std::exchange(arrival_->is_due, false)) {
    co_await arrival_->signal.wait();
  }
}

void Baton::pass_to_thread() {
  const std::lock_guard lock(mutex_);
  is_with_thread_ = true;
  returned_.notify_one();
}

void Baton::abandon() {
  const std::lock_guard lock(mutex_);
  is_abandoned_ = true;
  returned_.notify_one();
}

}  // namespace trihop::resolver::http
