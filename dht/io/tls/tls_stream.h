#pragma once

#include <optional>

#include "dht/io/socket.h"
#include "dht/io/tls/tls_context.h"
#include "dht/net/network.h"

namespace trihop::dht {

/// One end of a TLS connection between peers. One task may read while another writes.
class TlsStream {
 public:
  /// The most that one TLS record carries, and so the most that one read gives.
  static constexpr std::size_t record_size = 16384;

  /// The end that has called gives the level that it asks for, and the other end nothing.
  TlsStream(EventLoop& loop, const TlsContext& context, Descriptor connection, std::optional<Level> asked_level);
  TlsStream(const TlsStream&) = delete;
  ~TlsStream();

  Socket& socket() { return socket_; }

  /// Nothing if the other end has the secret and speaks our version.
  Task<std::optional<Unreachable>> handshake();

  /// As the handshake has agreed it.
  Level level() const { return level_; }

  /// Zero when the connection has ended. It always lets other work run first.
  Task<std::size_t> read_some(std::span<std::uint8_t> buffer);

  Task<bool> write_all(ByteView bytes);

 private:
  /// Waits for what the OpenSSL call with this result lacked. False if the call failed for good.
  Task<bool> wait_to_retry(int result);

  EventLoop& loop_;
  Socket socket_;
  ssl_st* connection_;
  int failure_reason_ = 0;
  Level level_ = 0;
};

}  // namespace trihop::dht
