#include "dht/net/subnet.h"

#include <algorithm>
#include <charconv>

namespace trihop::dht {
namespace {

constexpr int address_bits = 128;

/// The bits that come before an address as its family writes it.
int unwritten_bits(const Address& address) {
  return address.is_v4() ? 96 : 0;
}

std::array<std::uint8_t, 16> keep_prefix(std::array<std::uint8_t, 16> ip, int bits) {
  for (std::uint8_t& byte : ip) {
    byte &= 0xff00 >> std::clamp(bits, 0, 8);
    bits -= 8;
  }
  return ip;
}

}  // namespace

Result<Subnet> Subnet::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const Result<Address> address = Address::parse(text.substr(0, slash), 0);
  if (!address || address->port != 0) {
    return failure("'{}' is not a network; write it like 192.0.2.0/24, 2001:db8::/32 or 192.0.2.1", text);
  }
  const unsigned longest = address_bits - unwritten_bits(*address);
  unsigned length = longest;
  if (slash != std::string_view::npos) {
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data() + slash + 1, end, length);
    if (parsed.ec != std::errc() || parsed.ptr != end || length > longest) {
      return failure("the prefix length in '{}' must be a number from 0 to {}", text, longest);
    }
  }
  const auto bits = static_cast<std::uint8_t>(length + unwritten_bits(*address));
  return Subnet{keep_prefix(address->ip, bits), bits};
}

bool Subnet::contains(const Address& address) const {
  return address.is_v4() == Address{ip}.is_v4() && keep_prefix(address.ip, prefix_bits) == ip;
}

std::string to_string(const Subnet& subnet) {
  const Address first{subnet.ip};
  return fmt::format("{}/{}", first.host(), subnet.prefix_bits - unwritten_bits(first));
}

}  // namespace trihop::dht
