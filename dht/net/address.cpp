#include "dht/net/address.h"

#include <arpa/inet.h>
#include <netinet/in.h>

#include <algorithm>
#include <charconv>
#include <cstring>

namespace trihop::dht {
namespace {

constexpr std::array<std::uint8_t, 12> v4_marker{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};

struct HostAndPortText {
  std::string_view host;
  std::optional<std::string_view> port;
};

HostAndPortText split_port(std::string_view text) {
  if (text.starts_with('[')) {
    if (text.ends_with(']')) {
      return {text.substr(1, text.size() - 2), std::nullopt};
    }
    if (const std::size_t end = text.find("]:"); end != std::string_view::npos) {
      return {text.substr(1, end - 1), text.substr(end + 2)};
    }
  } else if (std::count(text.begin(), text.end(), ':') == 1) {
    const std::size_t colon = text.find(':');
    return {text.substr(0, colon), text.substr(colon + 1)};
  }
  return {text, std::nullopt};
}

}  // namespace

Address Address::v4(std::uint32_t host, std::uint16_t port) {
  Address address{.port = port};
  std::copy(v4_marker.begin(), v4_marker.end(), address.ip.begin());
  const std::uint32_t network_order = htonl(host);
  std::memcpy(&address.ip[v4_marker.size()], &network_order, sizeof network_order);
  return address;
}

Result<Address> Address::parse(std::string_view text, std::optional<std::uint16_t> default_port) {
  const HostAndPortText parts = split_port(text);
  const std::string host(parts.host);
  Address address;
  if (in_addr four{}; inet_pton(AF_INET, host.c_str(), &four) == 1) {
    address = v4(ntohl(four.s_addr), 0);
  } else if (inet_pton(AF_INET6, host.c_str(), address.ip.data()) != 1) {
    return failure("'{}' is not an IP address; write it like 192.0.2.1:53 or [2001:db8::1]:53", text);
  }
  if (!parts.port) {
    if (!default_port) {
      return failure("'{}' has no port; write it like 192.0.2.1:53 or [2001:db8::1]:53", text);
    }
    address.port = *default_port;
    return address;
  }
  const char* end = parts.port->data() + parts.port->size();
  const auto parsed = std::from_chars(parts.port->data(), end, address.port);
  if (parsed.ec != std::errc() || parsed.ptr != end || address.port == 0) {
    return failure("the port in '{}' must be a number from 1 to 65535", text);
  }
  return address;
}

Address Address::from_socket(const sockaddr& socket_address) {
  if (socket_address.sa_family == AF_INET) {
    const auto& four = reinterpret_cast<const sockaddr_in&>(socket_address);
    return v4(ntohl(four.sin_addr.s_addr), ntohs(four.sin_port));
  }
  const auto& six = reinterpret_cast<const sockaddr_in6&>(socket_address);
  Address address{.port = ntohs(six.sin6_port)};
  std::memcpy(address.ip.data(), &six.sin6_addr, address.ip.size());
  return address;
}

unsigned Address::to_socket(sockaddr_storage& socket_address) const {
  if (is_v4()) {
    sockaddr_in four{.sin_family = AF_INET, .sin_port = htons(port)};
    std::memcpy(&four.sin_addr, &ip[v4_marker.size()], sizeof four.sin_addr);
    std::memcpy(&socket_address, &four, sizeof four);
    return sizeof four;
  }
  sockaddr_in6 six{.sin6_family = AF_INET6, .sin6_port = htons(port)};
  std::memcpy(&six.sin6_addr, ip.data(), ip.size());
  std::memcpy(&socket_address, &six, sizeof six);
  return sizeof six;
}

bool Address::is_v4() const {
  return std::equal(v4_marker.begin(), v4_marker.end(), ip.begin());
}

bool Address::is_wildcard() const {
  return ip == Address().ip || ip == v4(INADDR_ANY, 0).ip;
}

bool Address::is_loopback() const {
  return is_v4() ? ip[v4_marker.size()] == IN_LOOPBACKNET : std::memcmp(ip.data(), &in6addr_loopback, ip.size()) == 0;
}

std::string Address::host() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  return is_v4() ? inet_ntop(AF_INET, &ip[v4_marker.size()], text.data(), text.size())
                 : inet_ntop(AF_INET6, ip.data(), text.data(), text.size());
}

std::string to_string(const Address& address) {
  if (address == Address()) {
    return "local";
  }
  return address.is_v4() ? fmt::format("{}:{}", address.host(), address.port)
                         : fmt::format("[{}]:{}", address.host(), address.port);
}

bool contains(std::span<const Peer> peers, NodeId id) {
  return std::any_of(peers.begin(), peers.end(), [id](const Peer& peer) { return peer.id == id; });
}

}  // namespace trihop::dht
