#pragma once

#include <functional>

#include "resolver/admin/request.h"
#include "resolver/admin/socket/channel.h"

namespace trihop::resolver::admin {

/// Serves calls on the Unix socket in a node's data folder, which only the node's user can open. An operation runs to
/// its end even if its caller goes away.
class Server {
 public:
  using Handler = std::function<Reply(Request&)>;

  /// More callers than this wait their turn.
  static constexpr std::size_t max_calls = 128;

  /// One for each zone of an import: more files than a command line holds.
  static constexpr std::size_t max_attachments = 1 << 22;

  /// A caller that sends no frame, or takes none, for this long is dropped. It leaves time to read in a pager.
  static constexpr dht::Duration caller_timeout = std::chrono::minutes(10);

  /// `listener` comes from listen_in().
  Server(dht::EventLoop& loop, dht::Descriptor listener, Handler handler);

  /// Takes no more calls, and waits for those in progress, but for no longer than `patience`.
  dht::Task<> drain(dht::Duration patience);

 private:
  class Session;

  dht::Task<> accept_calls();
  dht::Task<> serve(dht::Descriptor connection);

  dht::EventLoop& loop_;
  dht::Socket listener_;
  Handler handler_;
  dht::Scope calls_;
  dht::Scope acceptor_;
};

}  // namespace trihop::resolver::admin
