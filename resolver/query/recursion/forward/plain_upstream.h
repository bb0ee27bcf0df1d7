#pragma once

#include <map>

#include "dht/runtime/signal.h"
#include "resolver/query/recursion/forward/upstream.h"
#include "resolver/query/recursion/outside.h"

namespace trihop::resolver {

/// Asks upstreams over UDP and TCP. Each query has a socket to itself, and with it a fresh random port from the kernel,
/// whatever the load (RFC 5452 9.2). Names and records pass as they are. Destroy its tasks before it.
class PlainUpstream final : public Upstream {
 public:
  /// Each takes a descriptor, and further queries wait. A dead server can tie up only half.
  static constexpr size_t max_queries = 1024;
  static constexpr size_t max_queries_per_server = max_queries / 2;

  PlainUpstream(dht::Clock& clock, Outside& outside) : outside_(outside), query_ended_(clock) {}

  dht::Task<wire::Result<wire::Message>> exchange(dht::Address server, wire::Message query) override;

 private:
  class Place;

  bool has_room_for(const dht::Address& server) const;
  dht::Task<wire::Result<wire::Message>> ask_for_whole(const dht::Address& server, const wire::Message& query);
  dht::Task<wire::Result<wire::Message>> ask(const dht::Address& server, Transport transport,
                                             const wire::Message& query);

  Outside& outside_;
  std::map<dht::Address, size_t> queries_by_server_;
  size_t queries_ = 0;
  dht::Signal query_ended_;
};

}  // namespace trihop::resolver
