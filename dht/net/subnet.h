#pragma once

#include "dht/net/address.h"

namespace trihop::dht {

/// The IP addresses that share a prefix. One of IPv6 holds no IPv4 address.
struct Subnet {
  /// As in Address, with zeros after the prefix.
  std::array<std::uint8_t, 16> ip{};

  /// Of all 128 bits, so 96 more than an IPv4 prefix is written with.
  std::uint8_t prefix_bits = 0;

  /// Reads 192.0.2.0/24 or 2001:db8::/32, or a single address.
  static Result<Subnet> parse(std::string_view text);

  bool contains(const Address& address) const;

  auto operator<=>(const Subnet&) const = default;
  static auto fields(auto& self) { return std::tie(self.ip, self.prefix_bits); }
};

std::string to_string(const Subnet& subnet);

}  // namespace trihop::dht
