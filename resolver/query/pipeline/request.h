#pragma once

#include <optional>
#include <tuple>

#include "dht/net/address.h"
#include "dht/runtime/task.h"
#include "dht/runtime/time.h"
#include "wire/name.h"
#include "wire/types.h"

namespace trihop::resolver {

enum class Transport : uint8_t { udp, tcp, tls };

/// A connection that completes no request for this long is closed (RFC 7766 6.2.3).
inline constexpr std::chrono::seconds stream_idle_timeout{10};

struct DnsClient {
  dht::Address address;
  Transport transport = Transport::udp;

  /// Recursion asks the hosted zones so, once the policies have had their say for the real client.
  bool is_this_node = false;
};

/// What every copy of a signed message shares, whatever its ID and the letter case of its key's name (RFC 8945 4.3).
struct Signature {
  uint64_t time_signed = 0;
  uint16_t fudge = 0;
  /// The MAC's first 64 bits, which no truncation removes (RFC 8945 5.2.2.1).
  uint64_t mac_prefix = 0;

  static auto fields(auto& self) { return std::tie(self.time_signed, self.fudge, self.mac_prefix); }
};

/// A handler's response code for a signed update that is too old. The client gets NOTAUTH, with BADTIME in the TSIG
/// record (RFC 8945 5.2.3).
inline constexpr wire::Rcode rcode_badtime{18};

struct DnsRequest {
  wire::Bytes packet;
  DnsClient client;
  /// The TSIG key that signed it. The Responder sets this once the signature has proved right.
  std::optional<wire::Name> key_name;
  /// Set together with `key_name`.
  std::optional<Signature> signature;
};

/// Takes the messages of a zone transfer to a connected client.
class ReplySink {
 public:
  virtual ~ReplySink() = default;

  /// Waits until the client can take more. False if it has gone.
  virtual dht::Task<bool> send(wire::Bytes message) = 0;
};

}  // namespace trihop::resolver
