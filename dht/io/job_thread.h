#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "dht/io/event_loop.h"

namespace trihop::dht {

/// A thread that runs jobs in order, and reports each back to a loop. Destroying it waits for the job in progress, and
/// drops the rest.
class JobThread {
 public:
  /// The name, of at most 15 characters, shows in top and in debuggers.
  JobThread(EventLoop& loop, const char* name);
  ~JobThread();

  /// Runs and destroys `job` on the thread, then `done` on the loop. `done` may run after this object is gone.
  void submit(std::function<void()> job, std::function<void()> done);

 private:
  struct Entry {
    std::function<void()> job;
    std::function<void()> done;
  };

  void run();

  EventLoop& loop_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> waiting_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace trihop::dht
