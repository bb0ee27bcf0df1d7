#pragma once

// Asynchronous work is written as coroutines, under three rules.
//
// 1. Every task has an owner: the task that awaits it, or a Scope. Destroying the owner cancels the task where it is
//    suspended, and runs its destructors. A task must not destroy its own owner.
// 2. A task starts only when awaited or spawned. It takes by value whatever its caller may not keep alive and
//    unchanged, and it is never a lambda that captures.
// 3. GCC 12 miscompiles a braced aggregate, a capturing lambda or a ?: in the same expression as a co_await. Give such
//    a value a name in a statement of its own.

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace trihop::dht {

template <typename T>
class TaskOutcome {
 public:
  void return_value(T value) { value_.emplace(std::move(value)); }
  T take() { return std::move(*value_); }

 private:
  std::optional<T> value_;
};

template <>
class TaskOutcome<void> {
 public:
  void return_void() {}
  void take() {}
};

template <typename T = void>
class [[nodiscard]] Task {
 public:
  struct promise_type : TaskOutcome<T> {
    struct ResumeAwaiter {
      bool await_ready() const noexcept { return false; }
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> self) const noexcept {
        return self.promise().awaiter;
      }
      void await_resume() const noexcept {}
    };

    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeAwaiter final_suspend() noexcept { return {}; }
    void unhandled_exception() { std::terminate(); }

    std::coroutine_handle<> awaiter = std::noop_coroutine();
  };

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  ~Task() {
    if (handle_) {
      handle_.destroy();
    }
  }

  bool await_ready() const { return false; }

  /// A task that ends without suspending returns here, so a loop over such tasks does not grow the stack.
  bool await_suspend(std::coroutine_handle<> awaiter) {
    handle_.resume();
    handle_.promise().awaiter = awaiter;
    return !handle_.done();
  }

  T await_resume() { return handle_.promise().take(); }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

}  // namespace trihop::dht
