#include "dht/io/job_thread.h"

#include <pthread.h>

namespace trihop::dht {

JobThread::JobThread(EventLoop& loop, const char* name) : loop_(loop), thread_([this] { run(); }) {
  pthread_setname_np(thread_.native_handle(), name);
}

JobThread::~JobThread() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

void JobThread::submit(std::function<void()> job, std::function<void()> done) {
  {
    const std::lock_guard lock(mutex_);
    waiting_.push_back({std::move(job), std::move(done)});
  }
  changed_.notify_one();
}

void JobThread::run() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
    if (stopping_) {
      return;
    }
    Entry entry = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();

    std::exchange(entry.job, nullptr)();
    loop_.post(std::move(entry.done));
  }
}

}  // namespace trihop::dht
