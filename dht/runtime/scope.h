#pragma once

#include <coroutine>
#include <list>

#include "dht/runtime/signal.h"
#include "dht/runtime/task.h"

namespace trihop::dht {

/// Owns tasks that run side by side, and cancels those that are left when it is destroyed. Declare it after everything
/// that its tasks use.
class Scope {
 public:
  explicit Scope(Clock& clock) : task_ended_(clock) {}
  ~Scope() { cancel(); }

  /// Runs the task at once, up to its first suspension.
  void spawn(Task<> task);

  /// Runs a task for its effect alone.
  template <typename T>
  void spawn(Task<T> task) {
    spawn(discard(std::move(task)));
  }

  /// Runs the task, and stores its value when it ends.
  template <typename T, typename Place>
  void spawn_into(Place& place, Task<T> task) {
    spawn(store(place, std::move(task)));
  }

  std::size_t size() const { return running_.size(); }
  bool empty() const { return running_.empty(); }

  /// Waits until fewer than `limit` tasks run.
  Task<> room(std::size_t limit);

  /// Waits until all tasks have ended.
  Task<> join() { return room(1); }

  /// Notified each time a task ends.
  Signal& task_ended() { return task_ended_; }

  /// Not to be called from one of the scope's own tasks.
  void cancel();

 private:
  using Running = std::list<std::coroutine_handle<>>;
  struct Runner;

  Runner run(Task<> task, Running::iterator place);

  template <typename T>
  static Task<> discard(Task<T> task) {
    static_cast<void>(co_await task);
  }

  template <typename T, typename Place>
  static Task<> store(Place& place, Task<T> task) {
    place = co_await task;
  }

  Signal task_ended_;
  Running running_;
};

}  // namespace trihop::dht
