#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <type_traits>

#include "dht/runtime/future.h"

namespace trihop::dht {

/// Runs long computations off the event loop.
class Worker {
 public:
  explicit Worker(Clock& clock) : clock_(clock) {}
  virtual ~Worker() = default;

  /// The job may outlive the task that waits for it, so it must own all that it touches.
  template <typename Job, typename T = std::invoke_result_t<Job>>
  Future<T> run(Job job) {
    Future<T> future(clock_);
    auto outcome = std::make_shared<std::optional<T>>();
    submit([outcome, job = std::make_shared<Job>(std::move(job))] { outcome->emplace((*job)()); },
           [outcome, future] { future.set(std::move(**outcome)); });
    return future;
  }

 protected:
  /// Runs `job` on some thread, then `done` on the loop.
  virtual void submit(std::function<void()> job, std::function<void()> done) = 0;

  Clock& clock() { return clock_; }

 private:
  Clock& clock_;
};

}  // namespace trihop::dht
