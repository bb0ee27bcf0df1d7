#pragma once

#include <uv.h>

#include <functional>
#include <utility>

namespace trihop::dht {

/// Owns a libuv handle and its callback. libuv closes handles a turn later, so both stay on the heap until then; this
/// also lets the callback destroy its owner. Initialise the handle at once, and destroy it before its loop.
template <typename Handle, typename... Args>
class UvHandle {
 public:
  explicit UvHandle(std::function<void(Args...)> callback) : state_(new State{{}, std::move(callback)}) {
    state_->handle.data = state_;
  }
  UvHandle(const UvHandle&) = delete;
  UvHandle& operator=(const UvHandle&) = delete;
  ~UvHandle() {
    uv_close(reinterpret_cast<uv_handle_t*>(get()),
             [](uv_handle_t* closed) { delete static_cast<State*>(closed->data); });
  }

  Handle* get() const { return &state_->handle; }

  /// The function to hand to libuv.
  static void dispatch(Handle* handle, Args... args) { static_cast<State*>(handle->data)->callback(args...); }

 private:
  struct State {
    Handle handle;
    std::function<void(Args...)> callback;
  };

  State* state_;
};

}  // namespace trihop::dht
