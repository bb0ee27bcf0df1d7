#pragma once

#include <optional>
#include <span>

#include "dht/io/descriptor.h"
#include "resolver/transport/stream/tls_certificate.h"
#include "wire/bytes.h"

namespace trihop::resolver {

/// The bytes of one accepted connection, plain or inside TLS. No call blocks.
class Channel {
 public:
  /// A read with this much room takes a whole TLS record, so that none waits where polling cannot see it.
  static constexpr size_t read_size = 16384;

  /// Plain TCP if `session` is null.
  Channel(dht::Descriptor socket, TlsSession session) : socket_(std::move(socket)), session_(std::move(session)) {}
  Channel(Channel&&) = default;
  ~Channel();

  int socket() const { return socket_.get(); }

  /// Each returns how many bytes it moved, which may be none for now; or nothing if no more ever will.
  std::optional<size_t> read(std::span<uint8_t> buffer);
  std::optional<size_t> write(wire::ByteView bytes);

  /// Whether the last read stopped because TLS had something of its own to send.
  bool read_waits_to_write() const { return read_waits_to_write_; }

  /// Whether the next read may have to do the costly part of TLS.
  bool is_shaking_hands() const;

  /// Has the connection end in an error at the client.
  void reset_when_closed();

 private:
  /// SSL_get_error, which also notes an error that forbids a closing alert.
  int tls_outcome(int result);

  dht::Descriptor socket_;
  TlsSession session_;
  bool read_waits_to_write_ = false;
  bool tls_failed_ = false;
};

}  // namespace trihop::resolver
