#pragma once

#include <vector>

#include "dht/io/descriptor.h"
#include "dht/net/address.h"

namespace trihop::resolver {

enum class SocketKind : uint8_t { udp, tcp };

/// Opens `count` sockets on one address, among which the kernel spreads the clients. It fails if anything else has the
/// port, even with SO_REUSEPORT. Port 0 is replaced by the one that was bound. `flag` is the option to blame.
dht::Result<std::vector<dht::Descriptor>> open_shared_sockets(SocketKind kind, dht::Address& address, size_t count,
                                                              std::string_view flag);

}  // namespace trihop::resolver
