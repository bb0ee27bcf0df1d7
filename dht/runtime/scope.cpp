#include "dht/runtime/scope.h"

namespace trihop::dht {

/// A coroutine that frees itself when it ends.
struct Scope::Runner {
  struct promise_type {
    Runner get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::terminate(); }
  };

  std::coroutine_handle<> handle;
};

void Scope::spawn(Task<> task) {
  const auto place = running_.emplace(running_.end());
  const std::coroutine_handle<> handle = run(std::move(task), place).handle;
  *place = handle;
  handle.resume();
}

Scope::Runner Scope::run(Task<> task, Running::iterator place) {
  co_await task;
  running_.erase(place);
  task_ended_.notify();
}

Task<> Scope::room(std::size_t limit) {
  while (running_.size() >= limit) {
    co_await task_ended_.wait();
  }
}

void Scope::cancel() {
  while (!running_.empty()) {
    const std::coroutine_handle<> handle = running_.back();
    running_.pop_back();
    handle.destroy();
  }
  task_ended_.notify();
}

}  // namespace trihop::dht
