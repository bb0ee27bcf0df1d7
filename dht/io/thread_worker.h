#pragma once

#include "dht/io/job_thread.h"
#include "dht/runtime/worker.h"

namespace trihop::dht {

/// A Worker with one thread of its own, so jobs run in order.
class ThreadWorker final : public Worker {
 public:
  explicit ThreadWorker(EventLoop& loop, const char* name = "trihop-worker") : Worker(loop), thread_(loop, name) {}

 private:
  void submit(std::function<void()> job, std::function<void()> done) override {
    thread_.submit(std::move(job), std::move(done));
  }

  JobThread thread_;
};

}  // namespace trihop::dht
