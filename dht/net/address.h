#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "dht/key.h"
#include "dht/result.h"

struct sockaddr;
struct sockaddr_storage;

namespace trihop::dht {

/// An IP address and a port. The default value is no address, as for a node that has no peers.
struct Address {
  /// IPv4 is kept as ::ffff:a.b.c.d.
  std::array<std::uint8_t, 16> ip{};
  std::uint16_t port = 0;

  static Address v4(std::uint32_t host, std::uint16_t port);

  /// Reads 192.0.2.1:53 or [2001:db8::1]:53. Given a default, the port and the brackets may be left out.
  static Result<Address> parse(std::string_view text, std::optional<std::uint16_t> default_port = std::nullopt);

  static Address from_socket(const sockaddr& socket_address);

  /// Returns the length of what it wrote.
  unsigned to_socket(sockaddr_storage& socket_address) const;

  bool is_v4() const;
  bool is_wildcard() const;
  bool is_loopback() const;
  explicit operator bool() const { return port != 0; }

  /// The IP address alone.
  std::string host() const;

  auto operator<=>(const Address&) const = default;
  static auto fields(auto& self) { return std::tie(self.ip, self.port); }
};

std::string to_string(const Address& address);

/// A node and where to reach it. With no id, it stands for whichever node has that address.
struct Peer {
  NodeId id;
  Address address;

  auto operator<=>(const Peer&) const = default;
  static auto fields(auto& self) { return std::tie(self.id, self.address); }
};

/// Whether the node is among the peers, at whatever address.
bool contains(std::span<const Peer> peers, NodeId id);

}  // namespace trihop::dht
