#pragma once

#include "dht/net/address.h"
#include "dht/runtime/task.h"
#include "wire/message.h"

namespace trihop::resolver {

/// Whether the response settles its question, so that no other server need be asked.
inline bool is_conclusive(const wire::Message& response) {
  const wire::Rcode rcode = response.header.rcode;
  return rcode == wire::Rcode::noerror || rcode == wire::Rcode::nxdomain || rcode == wire::Rcode::yxdomain;
}

/// A way to put a question to a DNS server outside the cluster.
class Upstream {
 public:
  virtual ~Upstream() = default;

  /// Sends the query once, from a source port of its own, and again over TCP if the response is truncated. Fails if the
  /// server is known to be unreachable or its response is malformed. For a silent server it may wait for minutes, so
  /// the caller cancels it.
  virtual dht::Task<wire::Result<wire::Message>> exchange(dht::Address server, wire::Message query) = 0;
};

}  // namespace trihop::resolver
