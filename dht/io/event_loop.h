#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "dht/runtime/clock.h"
#include "dht/runtime/scope.h"

struct uv_loop_s;

namespace trihop::dht {

/// A libuv loop, as a Clock. Only post() and stop() may be called from a thread other than the one that runs it.
/// Destroy its timers, polls and signal watches before it.
class EventLoop final : public Clock {
 public:
  EventLoop();
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop() override;

  Instant now() const override;
  std::int64_t unix_seconds() const override;

  /// With no delay, the callback runs before the loop next sleeps. Other delays are rounded up to a millisecond.
  Timer after(Duration delay, std::function<void()> callback) override;

  /// Runs the callback on the loop's thread, in the order of these calls. It is dropped if the loop never runs again.
  void post(std::function<void()> callback);

  /// Calls back whenever the socket can be read, for as long as the loop runs. Unlike a Poll, this keeps the socket out
  /// of epoll, whose hook the kernel runs for every datagram received or sent: an eighth of the cost of a busy UDP
  /// socket. Each wait costs time for each such socket, so it suits only a few.
  void watch_busy_socket(int socket, std::function<void()> on_readable);

  /// Runs until stop().
  void run();

  /// Ends the current run(), or else the next.
  void stop();

  /// Runs until the task ends, and returns its value. Nothing else may stop the loop meanwhile.
  template <typename T>
  T run(Task<T> task) {
    TaskOutcome<T> outcome;
    Scope scope(*this);
    scope.spawn(stop_after(std::move(task), outcome));
    run();
    return outcome.take();
  }

  uv_loop_s* uv() const;

 private:
  struct Handles;

  template <typename T>
  Task<> stop_after(Task<T> task, TaskOutcome<T>& outcome) {
    if constexpr (std::is_void_v<T>) {
      co_await task;
    } else {
      outcome.return_value(co_await task);
    }
    stop();
  }

  void run_due_timers();
  void run_posted();
  void wait_for_events();
  void wait_beside_busy_sockets(int timeout_ms);

  TimerQueue timers_;
  std::mutex posted_mutex_;
  std::vector<std::function<void()>> posted_;
  std::atomic<bool> stopping_ = false;
  std::unique_ptr<Handles> handles_;
};

}  // namespace trihop::dht
