#pragma once

#include <functional>
#include <memory>

#include "dht/io/event_loop.h"

namespace trihop::dht {

struct Readiness {
  bool readable = false;
  bool writable = false;

  bool operator==(const Readiness&) const = default;
};

/// Calls back for as long as a descriptor is ready. An error on it is reported as whatever was asked for, so that the
/// next read or write finds it. The callback may destroy the poll. Destroy the poll before closing its descriptor.
class Poll {
 public:
  /// Makes the descriptor non-blocking, and waits for nothing yet. A descriptor has at most one poll on a loop.
  Poll(EventLoop& loop, int descriptor, std::function<void(Readiness)> on_ready);
  ~Poll();

  /// Costs nothing if the wish is unchanged.
  void watch(Readiness wanted);

 private:
  struct Handle;

  Readiness wanted_;
  std::unique_ptr<Handle> handle_;
};

/// Calls back from the loop each time the process gets a signal, in place of the signal's default action.
class SignalWatch {
 public:
  SignalWatch(EventLoop& loop, int signal_number, std::function<void()> on_signal);
  ~SignalWatch();

 private:
  struct Handle;

  std::unique_ptr<Handle> handle_;
};

}  // namespace trihop::dht
