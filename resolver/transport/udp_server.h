#pragma once

#include <vector>

#include "dht/io/descriptor.h"

#include "resolver/transport/dispatcher.h"
#include "resolver/transport/rate_limiter.h"

namespace trihop::resolver {

/// Serves one query thread's UDP sockets, a batch to a system call. A response leaves from the address that was asked.
class UdpServer {
 public:
  UdpServer(dht::EventLoop& loop, Dispatcher& dispatcher, RateLimiter& limiter);
  ~UdpServer();

  /// A socket on a wildcard address must report where each packet was sent.
  void add_socket(dht::Descriptor socket, bool is_wildcard);

  /// Serves what is waiting now, for a caller that is keeping the event loop busy.
  void take_turn();

 private:
  struct Endpoint;
  struct ReturnPath;
  struct Batch;

  void serve(const Endpoint& endpoint);
  size_t receive(const Endpoint& endpoint);
  void answer(const Endpoint& endpoint, size_t count);
  void hand_over(const Endpoint& endpoint, QuerySlot& slot, const ReturnPath& path);
  /// The size to send, which is 0 for a response that is to be dropped.
  size_t apply_limit(const dht::Address& client, std::span<uint8_t> response, uint64_t wildcard_zone, dht::Instant now);

  dht::EventLoop& loop_;
  Dispatcher& dispatcher_;
  RateLimiter& limiter_;
  std::unique_ptr<Batch> batch_;
  std::vector<std::unique_ptr<Endpoint>> endpoints_;
};

}  // namespace trihop::resolver
