#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>

#include "dht/io/event_loop.h"

namespace trihop::resolver::http {

/// Lets a thread and a task on an event loop take turns, so that what they share needs no lock. The thread has the
/// first turn. Make and destroy it on the loop, and let the thread end first.
class Baton {
 public:
  explicit Baton(dht::EventLoop& loop) : loop_(loop), arrival_(std::make_shared<Arrival>(loop)) {}

  // On the thread.

  /// Gives the task a turn, and blocks until it is over. False if the task has gone: the thread then has every turn.
  bool lend();
  void pass_to_task();

  // On the loop.

  dht::Task<> await_turn();
  void pass_to_thread();
  void abandon();

 private:
  /// For the loop alone, where a posted callback may outlive the baton.
  struct Arrival {
    explicit Arrival(dht::Clock& clock) : signal(clock) {}
    dht::Signal signal;
    bool is_due = false;
  };

  dht::EventLoop& loop_;
  const std::shared_ptr<Arrival> arrival_;
  std::mutex mutex_;
  std::condition_variable returned_;
  bool is_with_thread_ = true;
  bool is_abandoned_ = false;
};

}  // namespace trihop::resolver::http
