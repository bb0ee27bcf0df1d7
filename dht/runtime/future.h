#pragma once

#include <memory>
#include <optional>

#include "dht/runtime/signal.h"
#include "dht/runtime/task.h"

namespace trihop::dht {

/// A value that arrives later, from work that goes on whether or not anyone waits. Copies share the value, and any
/// number of tasks may wait for it. Use it on its clock's thread only.
template <typename T>
class Future {
 public:
  explicit Future(Clock& clock) : state_(std::make_shared<State>(clock)) {}

  /// The first value stands; later ones are ignored.
  void set(T value) const {
    if (!state_->value) {
      state_->value.emplace(std::move(value));
      state_->arrived.notify();
    }
  }

  bool ready() const { return state_->value.has_value(); }

  Task<T> get() const { return copy_when_ready(state_); }

  /// Moves the value out, so it is for a sole waiter.
  Task<T> take() const { return move_when_ready(state_); }

  Task<std::optional<T>> get_within(Duration timeout) const { return copy_within(state_, timeout); }

 private:
  struct State {
    explicit State(Clock& clock) : arrived(clock) {}
    Signal arrived;
    std::optional<T> value;
  };

  static Task<T> copy_when_ready(std::shared_ptr<State> state) {
    if (!state->value) {
      co_await state->arrived.wait();
    }
    co_return *state->value;
  }

  static Task<T> move_when_ready(std::shared_ptr<State> state) {
    if (!state->value) {
      co_await state->arrived.wait();
    }
    co_return std::move(*state->value);
  }

  static Task<std::optional<T>> copy_within(std::shared_ptr<State> state, Duration timeout) {
    if (!state->value) {
      co_await state->arrived.wait_for(timeout);
    }
    co_return state->value;
  }

  std::shared_ptr<State> state_;
};

}  // namespace trihop::dht
