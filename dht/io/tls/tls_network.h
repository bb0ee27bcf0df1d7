#pragma once

#include <list>
#include <map>

#include "dht/io/tls/frames.h"
#include "dht/io/tls/tls_stream.h"

namespace trihop::dht {

/// Carries frames over TLS. A connection runs one way: a node opens its own to each peer for each lane, when it first
/// has something to send, and only reads from those that it accepts. Two nodes thus never race to connect, and the
/// sender, which alone knows what is in flight, is the one that closes an idle connection.
class TlsNetwork final : public Network {
 public:
  struct Options {
    /// Where to listen.
    Address address;
    std::string secret;
    Level highest_level = latest_level;

    /// Covers connecting too. TCP sends its first packet again after one second and after three.
    Duration handshake_timeout = 4s;

    /// Long, because a new connection costs a query two round trips.
    Duration idle_timeout = 10min;
  };

  /// The oldest makes way for a newcomer, so connections that say nothing cannot keep a real peer out.
  static constexpr std::size_t max_handshakes = 256;

  /// In each direction. It allows both lanes to two thousand peers at once.
  static constexpr std::size_t max_connections = 4096;

  /// Frames are dropped while this much waits for one connection, or for all. A peer that is so far behind has hung.
  static constexpr std::size_t max_queued_bytes = 4 * max_frame_size;
  static constexpr std::size_t max_queued_bytes_in_all = 16 * max_frame_size;

  /// Starts to listen, and makes the process ignore SIGPIPE.
  static Result<std::unique_ptr<TlsNetwork>> open(EventLoop& loop, Options options);

  void attach(Receiver* receiver) override { receiver_ = receiver; }
  void send(const Address& to, Lane lane, Bytes frame) override;
  void require_level(Level least) override { context_->require_level(least); }

  std::size_t queued_bytes() const { return queued_bytes_; }

 private:
  using Destination = std::pair<Address, Lane>;

  struct Outbox {
    explicit Outbox(Clock& clock) : changed(clock) {}

    FrameQueue frames;
    Signal changed;
    bool closed_by_peer = false;
  };

  TlsNetwork(EventLoop& loop, Options options, std::unique_ptr<TlsContext> context, Descriptor listener);

  Task<> deliver(Destination destination, Outbox& outbox);
  Task<std::optional<Unreachable>> connect_and_write(Address to, Level level, Outbox& outbox);
  Task<bool> write_until_idle(TlsStream& stream, Outbox& outbox);
  static Task<> watch_for_close(TlsStream& stream, Outbox& outbox);

  Task<> accept_connections();
  Task<> receive(Descriptor connection);
  Task<bool> admit(TlsStream& stream);

  EventLoop& loop_;
  Options options_;
  std::unique_ptr<TlsContext> context_;
  Socket listener_;
  Receiver* receiver_ = nullptr;
  std::map<Destination, Outbox> outboxes_;
  std::size_t queued_bytes_ = 0;

  /// Accepted connections that have yet to prove themselves, oldest first.
  std::list<Socket*> handshakes_;

  Scope senders_;
  Scope receivers_;
  Scope acceptor_;
};

}  // namespace trihop::dht
