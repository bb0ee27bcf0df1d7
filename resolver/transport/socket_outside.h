#pragma once

#include <vector>

#include "dht/io/event_loop.h"
#include "resolver/query/recursion/outside.h"

namespace trihop::resolver {

/// Calls outside servers over real sockets, a new one for each call.
class SocketOutside final : public Outside {
 public:
  /// Other servers know a node by the address that it answers on, so a call comes from the first of `own_addresses`
  /// that can reach its server. Without one, the system chooses.
  SocketOutside(dht::EventLoop& loop, std::vector<dht::Address> own_addresses);

  std::unique_ptr<Call> call(const dht::Address& server, Transport transport, wire::Bytes request) override;

 private:
  dht::Address source_for(const dht::Address& server) const;

  dht::EventLoop& loop_;
  std::vector<dht::Address> own_addresses_;
};

}  // namespace trihop::resolver
