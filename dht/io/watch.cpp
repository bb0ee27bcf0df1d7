#include "dht/io/watch.h"

#include <cassert>

#include "dht/io/uv_handle.h"

namespace trihop::dht {

struct Poll::Handle : UvHandle<uv_poll_t, int, int> {
  using UvHandle::UvHandle;
};

Poll::Poll(EventLoop& loop, int descriptor, std::function<void(Readiness)> on_ready)
    : handle_(std::make_unique<Handle>([this, on_ready = std::move(on_ready)](int status, int events) {
        if (status < 0) {
          // libuv stops a poll that reports an error.
          watch(std::exchange(wanted_, {}));
          on_ready(wanted_);
        } else {
          on_ready({.readable = (events & UV_READABLE) != 0, .writable = (events & UV_WRITABLE) != 0});
        }
      })) {
  const int status = uv_poll_init(loop.uv(), handle_->get(), descriptor);
  assert(status == 0 && "the descriptor cannot be polled");
}

Poll::~Poll() = default;

void Poll::watch(Readiness wanted) {
  if (std::exchange(wanted_, wanted) != wanted) {
    uv_poll_start(handle_->get(), (wanted.readable ? UV_READABLE : 0) | (wanted.writable ? UV_WRITABLE : 0),
                  Handle::dispatch);
  }
}

struct SignalWatch::Handle : UvHandle<uv_signal_t, int> {
  using UvHandle::UvHandle;
};

SignalWatch::SignalWatch(EventLoop& loop, int signal_number, std::function<void()> on_signal)
    : handle_(std::make_unique<Handle>([on_signal = std::move(on_signal)](int) { on_signal(); })) {
  uv_signal_init(loop.uv(), handle_->get());
  uv_signal_start(handle_->get(), Handle::dispatch, signal_number);
}

SignalWatch::~SignalWatch() = default;

}  // namespace trihop::dht
