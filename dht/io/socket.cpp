#include "dht/io/socket.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>

namespace trihop::dht {
namespace {

constexpr Duration pause_without_descriptors = 100ms;
constexpr std::uint16_t stub_resolver_port = 53;

Descriptor open_socket(const Address& address, int type) {
  Descriptor socket(::socket(address.is_v4() ? AF_INET : AF_INET6, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket && !address.is_v4()) {
    socket.set_option(IPPROTO_IPV6, IPV6_V6ONLY, 1);
  }
  return socket;
}

/// Calls bind or connect.
bool call_with_address(int (*call)(int, const sockaddr*, socklen_t), const Descriptor& socket, const Address& address) {
  sockaddr_storage storage{};
  const socklen_t size = address.to_socket(storage);
  return call(socket.get(), reinterpret_cast<const sockaddr*>(&storage), size) == 0;
}

}  // namespace

Socket::Socket(EventLoop& loop, Descriptor descriptor)
    : loop_(loop),
      descriptor_(std::move(descriptor)),
      readable_(loop),
      writable_(loop),
      poll_(loop, descriptor_.get(), [this](Readiness ready) { on_ready(ready); }) {}

Signal::Wait Socket::readable() {
  awaited_.readable = watched_.readable = true;
  poll_.watch(watched_);
  return readable_.wait();
}

Signal::Wait Socket::writable() {
  awaited_.writable = watched_.writable = true;
  poll_.watch(watched_);
  return writable_.wait();
}

// A task that is woken usually waits again at once, so the poll stays on until it reports what nobody waits for.
void Socket::on_ready(Readiness ready) {
  if (ready.readable) {
    watched_.readable = std::exchange(awaited_.readable, false);
    readable_.notify();
  }
  if (ready.writable) {
    watched_.writable = std::exchange(awaited_.writable, false);
    writable_.notify();
  }
  poll_.watch(watched_);
}

Task<bool> Socket::read_exactly(std::span<std::uint8_t> buffer) {
  while (!buffer.empty()) {
    const ssize_t size = ::recv(number(), buffer.data(), buffer.size(), 0);
    if (size == 0 || (size < 0 && !should_retry_later())) {
      co_return false;
    }
    buffer = buffer.subspan(std::max<ssize_t>(size, 0));
    if (!buffer.empty()) {
      co_await readable();
    }
  }
  co_return true;
}

Task<bool> Socket::write_all(ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t size = ::send(number(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (size < 0 && !should_retry_later()) {
      co_return false;
    }
    bytes = bytes.subspan(std::max<ssize_t>(size, 0));
    if (!bytes.empty()) {
      co_await writable();
    }
  }
  co_return true;
}

Task<bool> Socket::connected() {
  co_await writable();
  int error = 0;
  socklen_t size = sizeof error;
  co_return ::getsockopt(number(), SOL_SOCKET, SO_ERROR, &error, &size) == 0 && error == 0;
}

Task<Descriptor> Socket::accept() {
  while (true) {
    // Waiting first gives others a turn during a flood of connections.
    co_await readable();
    Descriptor connection(::accept4(number(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (connection) {
      co_return connection;
    }
    if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
      co_await loop_.sleep(pause_without_descriptors);
    }
  }
}

void Socket::shut_down() const {
  ::shutdown(number(), SHUT_RDWR);
}

std::string explain_bind_failure(const Address& address, std::string_view flag) {
  const int error = errno;
  std::string cause = last_system_error();
  if (error == EADDRINUSE && address.port == stub_resolver_port && address.is_wildcard()) {
    cause = fmt::format(
        "the port is in use, often by a local stub resolver (`ss -lntup` names the program). Give {} this machine's "
        "own "
        "addresses and not a wildcard, or stop that program; for systemd-resolved, set DNSStubListener=no in "
        "/etc/systemd/resolved.conf",
        flag);
  } else if (error == EADDRINUSE) {
    cause = fmt::format("the port is in use. Stop the program that has it (`ss -lntup` names it), or give {} another",
                        flag);
  } else if (error == EACCES) {
    cause = fmt::format(
        "a port below 1024 needs root or CAP_NET_BIND_SERVICE. Use the trihop service, which has that, or give {} a "
        "higher port",
        flag);
  } else if (error == EADDRNOTAVAIL) {
    cause = fmt::format("this machine has no such address. Give {} one that `ip address` lists", flag);
  }
  return fmt::format("cannot listen on {}: {}", to_string(address), cause);
}

Result<Descriptor> listen_on_tcp(const Address& address, std::string_view flag) {
  Descriptor socket = open_socket(address, SOCK_STREAM);
  if (!socket || !socket.set_option(SOL_SOCKET, SO_REUSEADDR, 1) || !call_with_address(::bind, socket, address) ||
      ::listen(socket.get(), SOMAXCONN) != 0) {
    return tl::unexpected(explain_bind_failure(address, flag));
  }
  return socket;
}

Result<> check_port_is_free(const Address& address, std::string_view flag) {
  const Descriptor udp = open_socket(address, SOCK_DGRAM);
  if (!udp || !call_with_address(::bind, udp, address)) {
    return tl::unexpected(explain_bind_failure(address, flag));
  }
  return listen_on_tcp(address, flag).map([](const Descriptor& /*closed_at_once*/) {});
}

Descriptor start_tcp_connection(const Address& from, const Address& to) {
  Descriptor socket = open_socket(to, SOCK_STREAM);
  if (from.is_v4() == to.is_v4()) {
    // Leaves the choice of a port to connect(), which can share one between destinations.
    socket.set_option(IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, 1);
    if (!call_with_address(::bind, socket, {.ip = from.ip})) {
      return {};
    }
  }
  if (!call_with_address(::connect, socket, to) && errno != EINPROGRESS) {
    return {};
  }
  return socket;
}

Descriptor connect_udp(const Address& from, const Address& to) {
  Descriptor socket = open_socket(to, SOCK_DGRAM);
  const bool is_bound = from.is_v4() != to.is_v4() || call_with_address(::bind, socket, {.ip = from.ip});
  return is_bound && call_with_address(::connect, socket, to) ? std::move(socket) : Descriptor();
}

Result<HostAndPort> HostAndPort::parse(std::string_view text) {
  if (const Result<Address> literal = Address::parse(text)) {
    return HostAndPort{literal->host(), literal->port};
  }
  const std::size_t colon = std::min(text.find(':'), text.size());
  const Result<Address> port = Address::parse(fmt::format("0.0.0.0{}", text.substr(colon)));
  if (colon == 0 || !port) {
    return failure("'{}' is not HOST:PORT, such as ns1.example.com:5400 or 192.0.2.1:5400", text);
  }
  return HostAndPort{std::string(text.substr(0, colon)), port->port};
}

Result<std::vector<Address>> HostAndPort::resolve() const {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int status = ::getaddrinfo(host.c_str(), nullptr, &hints, &first); status != 0) {
    return failure("cannot look up '{}': {}. Check the name, or give an IP address", host, ::gai_strerror(status));
  }
  const std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)> owner(first, ::freeaddrinfo);
  std::vector<Address> addresses;
  for (const addrinfo* entry = first; entry != nullptr; entry = entry->ai_next) {
    const Address address{Address::from_socket(*entry->ai_addr).ip, port};
    if (std::find(addresses.begin(), addresses.end(), address) == addresses.end()) {
      addresses.push_back(address);
    }
  }
  return addresses;
}

}  // namespace trihop::dht
