#include "dht/io/event_loop.h"

#include <poll.h>

#include <climits>
#include <cstdlib>
#include <ctime>

#include "dht/io/uv_handle.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// Callbacks that keep scheduling more give way to I/O after this long.
constexpr Duration timer_slice = 500us;

constexpr int no_timeout = -1;

struct UvLoop {
  UvLoop() {
    if (const int status = uv_loop_init(&loop); status != 0) {
      log::error("cannot make an event loop: {}; raise the open-file limit (ulimit -n)", uv_strerror(status));
      std::_Exit(1);
    }
  }
  UvLoop(const UvLoop&) = delete;
  ~UvLoop() {
    // One more turn frees the handles that were closed.
    uv_run(&loop, UV_RUN_NOWAIT);
    uv_loop_close(&loop);
  }

  uv_loop_t loop{};
};

}  // namespace

struct EventLoop::Handles : UvLoop {
  explicit Handles(EventLoop& owner) : alarm([this] { uv_stop(&loop); }), doorbell([&owner] { owner.run_posted(); }) {
    uv_timer_init(&loop, alarm.get());
    uv_async_init(&loop, doorbell.get(), doorbell.dispatch);
  }

  /// Ends libuv's turn; otherwise an alarm that rang before the turn's wait would not cut that wait short.
  UvHandle<uv_timer_t> alarm;
  UvHandle<uv_async_t> doorbell;

  /// The busy sockets, and then libuv's epoll descriptor.
  std::vector<pollfd> polled{{.fd = uv_backend_fd(&loop), .events = POLLIN}};
  std::vector<std::function<void()>> on_readable;
};

EventLoop::EventLoop() : handles_(std::make_unique<Handles>(*this)) {}

EventLoop::~EventLoop() {
  // What was never run may own timers, which need the queue.
  posted_.clear();
}

Instant EventLoop::now() const {
  return std::chrono::time_point_cast<Duration>(std::chrono::steady_clock::now());
}

std::int64_t EventLoop::unix_seconds() const {
  return std::time(nullptr);
}

Timer EventLoop::after(Duration delay, std::function<void()> callback) {
  return timers_.add(now() + std::max(delay, Duration::zero()), std::move(callback));
}

void EventLoop::post(std::function<void()> callback) {
  {
    const std::lock_guard lock(posted_mutex_);
    posted_.push_back(std::move(callback));
  }
  uv_async_send(handles_->doorbell.get());
}

void EventLoop::watch_busy_socket(int socket, std::function<void()> on_readable) {
  handles_->polled.insert(handles_->polled.end() - 1, {.fd = socket, .events = POLLIN});
  handles_->on_readable.push_back(std::move(on_readable));
}

void EventLoop::run() {
  while (!stopping_.exchange(false)) {
    wait_for_events();
    run_due_timers();
  }
}

void EventLoop::stop() {
  stopping_ = true;
  uv_async_send(handles_->doorbell.get());
}

uv_loop_s* EventLoop::uv() const {
  return &handles_->loop;
}

void EventLoop::run_due_timers() {
  std::optional<Instant> slice_end;
  while (const std::optional<Instant> due = timers_.next_due()) {
    const Instant time = now();
    slice_end = slice_end.value_or(time + timer_slice);
    if (*due > time || time > *slice_end) {
      return;
    }
    timers_.run_next();
  }
}

void EventLoop::run_posted() {
  std::vector<std::function<void()>> batch;
  {
    const std::lock_guard lock(posted_mutex_);
    batch.swap(posted_);
  }
  for (const std::function<void()>& callback : batch) {
    callback();
  }
}

void EventLoop::wait_for_events() {
  int timeout_ms = no_timeout;
  if (const std::optional<Instant> due = timers_.next_due()) {
    timeout_ms =
        std::clamp<std::int64_t>(std::chrono::ceil<std::chrono::milliseconds>(*due - now()).count(), 0, INT_MAX);
  }
  if (!handles_->on_readable.empty()) {
    wait_beside_busy_sockets(timeout_ms);
    return;
  }
  if (timeout_ms > 0) {
    uv_update_time(uv());
    uv_timer_start(handles_->alarm.get(), handles_->alarm.dispatch, timeout_ms, 0);
  }
  uv_run(uv(), timeout_ms == 0 ? UV_RUN_NOWAIT : UV_RUN_ONCE);
}

void EventLoop::wait_beside_busy_sockets(int timeout_ms) {
  std::vector<pollfd>& polled = handles_->polled;
  // This includes watches that libuv has yet to pass on to epoll.
  const bool libuv_has_work = uv_backend_timeout(uv()) == 0;
  if (::poll(polled.data(), polled.size(), libuv_has_work ? 0 : timeout_ms) < 0) {
    return;
  }
  for (std::size_t place = 0; place < handles_->on_readable.size(); ++place) {
    if (polled[place].revents != 0) {
      handles_->on_readable[place]();
    }
  }
  if (libuv_has_work || polled.back().revents != 0) {
    uv_run(uv(), UV_RUN_NOWAIT);
  }
}

}  // namespace trihop::dht
