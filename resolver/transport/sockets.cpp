#include "resolver/transport/sockets.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "dht/io/socket.h"

namespace trihop::resolver {
namespace {

/// Holds a burst of a few thousand queries. The system may allow less (net.core.rmem_max).
constexpr int udp_buffer_size = 2 << 20;

/// The most that the kernel queues, unsent, for a client that does not read.
constexpr int tcp_unsent_limit = 64 << 10;

bool configure_udp(const dht::Descriptor& socket, const dht::Address& address) {
  socket.set_option(SOL_SOCKET, SO_RCVBUF, udp_buffer_size);
  socket.set_option(SOL_SOCKET, SO_SNDBUF, udp_buffer_size);
  // Never fragment, whatever an ICMP message claims about the path (RFC 9715 3.1). It also spares the kernel from
  // choosing an identifier for each packet.
  if (address.is_v4()) {
    socket.set_option(IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_PROBE);
    return !address.is_wildcard() || socket.set_option(IPPROTO_IP, IP_PKTINFO, 1);
  }
  socket.set_option(IPPROTO_IPV6, IPV6_MTU_DISCOVER, IPV6_PMTUDISC_PROBE);
  return !address.is_wildcard() || socket.set_option(IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
}

/// Accepted connections inherit these.
bool configure_tcp(const dht::Descriptor& socket) {
  socket.set_option(IPPROTO_TCP, TCP_NODELAY, 1);
  socket.set_option(IPPROTO_TCP, TCP_NOTSENT_LOWAT, tcp_unsent_limit);
  return socket.set_option(SOL_SOCKET, SO_REUSEADDR, 1);
}

bool bind_and_learn_port(const dht::Descriptor& socket, dht::Address& address) {
  sockaddr_storage storage{};
  auto* generic = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = address.to_socket(storage);
  if (::bind(socket.get(), generic, size) != 0 || ::getsockname(socket.get(), generic, &size) != 0) {
    return false;
  }
  address.port = dht::Address::from_socket(*generic).port;
  return true;
}

}  // namespace

dht::Result<std::vector<dht::Descriptor>> open_shared_sockets(SocketKind kind, dht::Address& address, size_t count,
                                                              std::string_view flag) {
  const bool is_udp = kind == SocketKind::udp;
  const int type = (is_udp ? SOCK_DGRAM : SOCK_STREAM) | SOCK_NONBLOCK | SOCK_CLOEXEC;
  std::vector<dht::Descriptor> sockets;
  while (sockets.size() < count) {
    const dht::Descriptor& socket = sockets.emplace_back(::socket(address.is_v4() ? AF_INET : AF_INET6, type, 0));
    const auto share_port = [&] { return count == 1 || socket.set_option(SOL_SOCKET, SO_REUSEPORT, 1); };
    // The first socket offers to share only once it is bound, so that it cannot join another program's sockets.
    const bool opened = socket && (address.is_v4() || socket.set_option(IPPROTO_IPV6, IPV6_V6ONLY, 1)) &&
                        (is_udp ? configure_udp(socket, address) : configure_tcp(socket)) &&
                        (sockets.size() == 1 || share_port()) && bind_and_learn_port(socket, address) && share_port() &&
                        (is_udp || ::listen(socket.get(), SOMAXCONN) == 0);
    if (!opened) {
      return tl::unexpected(dht::explain_bind_failure(address, flag));
    }
  }
  return sockets;
}

}  // namespace trihop::resolver
