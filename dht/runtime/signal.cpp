#include "dht/runtime/signal.h"

#include <algorithm>

namespace trihop::dht {

void Signal::Wait::await_suspend(std::coroutine_handle<> waiter) {
  waiter_ = waiter;
  signal_->waits_.push_back(this);
  if (timeout_) {
    wake_ = signal_->clock_.after(std::max(*timeout_, Duration::zero()), [this] {
      unlink();
      waiter_.resume();
    });
  }
}

void Signal::Wait::unlink() {
  if (signal_ != nullptr) {
    std::erase(signal_->waits_, this);
    signal_ = nullptr;
  }
}

Signal::~Signal() {
  for (Wait* wait : waits_) {
    wait->signal_ = nullptr;
  }
}

void Signal::notify() {
  for (Wait* wait : waits_) {
    wait->signal_ = nullptr;
    wait->notified_ = true;
    wait->wake_ = clock_.after(Duration::zero(), [waiter = wait->waiter_] { waiter.resume(); });
  }
  waits_.clear();
}

}  // namespace trihop::dht
