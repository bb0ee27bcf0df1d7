#pragma once

#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <vector>

#include "dht/io/descriptor.h"
#include "dht/net/address.h"

namespace trihop::testing {

inline dht::Address loopback(std::uint16_t port) {
  return dht::Address::v4(INADDR_LOOPBACK, port);
}

/// A port that is free for TCP and UDP, and that no other test is given while this process lives.
inline std::uint16_t free_port() {
  // Below the range from which the kernel picks ports for outgoing connections.
  constexpr int first = 10000;
  constexpr int count = 10000;
  static std::vector<dht::Descriptor> claims;
  static int next = getpid() * 101 % count;

  const auto can_bind = [](const dht::Descriptor& socket, const auto& address) {
    return bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  };
  for (int tried = 0; tried < count; ++tried) {
    const auto port = static_cast<std::uint16_t>(first + next++ % count);
    // An abstract socket name is a lock that goes away with its process.
    sockaddr_un name{.sun_family = AF_UNIX};
    fmt::format_to(name.sun_path + 1, "trihop-test-port-{}", port);
    dht::Descriptor claim(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    sockaddr_storage address{};
    loopback(port).to_socket(address);
    if (can_bind(claim, name) && can_bind(dht::Descriptor(socket(AF_INET, SOCK_STREAM, 0)), address) &&
        can_bind(dht::Descriptor(socket(AF_INET, SOCK_DGRAM, 0)), address)) {
      claims.push_back(std::move(claim));
      return port;
    }
  }
  std::abort();
}

}  // namespace trihop::testing
