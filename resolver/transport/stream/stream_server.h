#pragma once

#include <map>

#include "resolver/transport/stream/connection.h"

namespace trihop::resolver {

/// Serves one query thread's TCP and TLS sockets, within fixed numbers of connections and bytes. When either runs out,
/// whoever uses most gives way, so a flood from one client pushes out only its own connections.
class StreamServer {
 public:
  /// For all connections' buffers together: room for some hundreds of the largest messages.
  static constexpr size_t max_buffer_bytes = 16 << 20;

  struct Limits {
    size_t connections = 0;
    dht::Duration idle_timeout{};
  };

  /// `give_turn` is called every so often while connections keep the thread busy.
  StreamServer(dht::EventLoop& loop, Dispatcher& dispatcher, Limits limits, std::function<void()> give_turn);

  /// `certificate` is null for plain TCP.
  void add_socket(dht::Descriptor socket, const TlsCertificate* certificate);

 private:
  friend class StreamConnection;

  /// An IPv4 address or an IPv6 /64, and how many connections it has.
  using Sources = std::map<decltype(dht::Address::ip), size_t>;

  struct Member {
    std::shared_ptr<StreamConnection> connection;
    Sources::iterator source;
  };

  dht::EventLoop& loop() { return loop_; }
  Dispatcher& dispatcher() { return dispatcher_; }
  std::span<QuerySlot> slots() { return slots_; }
  void close(const StreamConnection& connection);
  void note_memory(size_t before, size_t after);
  void share_thread();

  dht::Task<> accept_all(dht::Descriptor socket, const TlsCertificate* certificate);
  void admit(dht::Descriptor socket, const TlsCertificate* certificate);
  void evict_greatest(bool (*less)(const Member&, const Member&));
  void close_at(size_t place);
  dht::Task<> close_idle_connections();

  dht::EventLoop& loop_;
  Dispatcher& dispatcher_;
  Limits limits_;
  std::function<void()> give_turn_;
  dht::Instant last_turn_;
  std::array<QuerySlot, 16> slots_;
  std::unique_ptr<uint8_t[]> response_buffers_;
  Sources sources_;
  std::vector<Member> members_;
  size_t buffer_bytes_ = 0;
  dht::Signal admitted_;
  dht::Scope tasks_;
};

}  // namespace trihop::resolver
