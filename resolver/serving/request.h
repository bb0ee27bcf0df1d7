#pragma once

#include <optional>

#include "dht/net/address.h"
#include "dht/runtime/task.h"
#include "dht/runtime/time.h"
#include "wire/name.h"

namespace trihop::resolver {

enum class Transport : uint8_t { udp, tcp, tls };

/// A connection that completes no request for this long is closed (RFC 7766 6.2.3).
inline constexpr std::chrono::seconds stream_idle_timeout{10};

struct DnsClient {
  dht::Address address;
  Transport transport = Transport::udp;
};

struct DnsRequest {
  wire::Bytes packet;
  DnsClient client;
  /// The TSIG key that signed it. The Responder sets this once the signature has proved right.
  std::optional<wire::Name> key_name;
};

/// Takes the messages of a zone transfer to a connected client.
class ReplySink {
 public:
  virtual ~ReplySink() = default;

  /// Waits until the client can take more. False if it has gone.
  virtual dht::Task<bool> send(wire::Bytes message) = 0;
};

}  // namespace trihop::resolver
