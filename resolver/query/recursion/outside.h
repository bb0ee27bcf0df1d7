#pragma once

#include <memory>

#include "resolver/query/pipeline/request.h"

namespace trihop::resolver {

/// The way to DNS servers that are not part of the cluster: sockets in a real node, and a fake in a simulated one.
class Outside {
 public:
  /// One request, and the messages that come back. Destroying it hangs up.
  class Call {
   public:
    virtual ~Call() = default;

    /// The next message. The request is sent by the first call at the latest. Stop after a failure.
    virtual dht::Task<wire::Result<wire::Bytes>> receive(dht::Duration timeout) = 0;
  };

  virtual ~Outside() = default;

  /// By UDP or TCP.
  virtual std::unique_ptr<Call> call(const dht::Address& server, Transport transport, wire::Bytes request) = 0;
};

}  // namespace trihop::resolver
