#pragma once

#include <span>

#include "dht/bytes.h"
#include "dht/io/descriptor.h"
#include "dht/io/watch.h"
#include "dht/net/address.h"

namespace trihop::dht {

/// A socket for tasks to wait on. One task may read while another writes.
class Socket {
 public:
  Socket(EventLoop& loop, Descriptor descriptor);

  int number() const { return descriptor_.get(); }

  /// These may wake with nothing to do.
  Signal::Wait readable();
  Signal::Wait writable();

  /// False if the connection ends first.
  Task<bool> read_exactly(std::span<std::uint8_t> buffer);
  Task<bool> write_all(ByteView bytes);

  /// Waits for the outcome of start_tcp_connection().
  Task<bool> connected();

  /// For a listening socket. While the process is short of descriptors, it waits for some to be freed.
  Task<Descriptor> accept();

  /// Ends the connection, so that the tasks that use it wake and fail.
  void shut_down() const;

 private:
  void on_ready(Readiness ready);

  EventLoop& loop_;
  Descriptor descriptor_;
  Signal readable_;
  Signal writable_;
  Readiness awaited_;
  Readiness watched_;
  Poll poll_;
};

/// Why the address could not be bound, from errno, and what to do about it. `flag` is the option that gave it.
std::string explain_bind_failure(const Address& address, std::string_view flag);

Result<Descriptor> listen_on_tcp(const Address& address, std::string_view flag);

/// Whether nothing else has the port, for TCP or UDP.
Result<> check_port_is_free(const Address& address, std::string_view flag);

/// The connection comes from the IP address of `from`, if that is of the same family. Nothing if it fails at once.
Descriptor start_tcp_connection(const Address& from, const Address& to);

/// A UDP socket that hears from `to` alone, with its address chosen in the same way. Nothing if that fails.
Descriptor connect_udp(const Address& from, const Address& to);

struct HostAndPort {
  /// A name or an IP address.
  std::string host;
  std::uint16_t port = 0;

  static Result<HostAndPort> parse(std::string_view text);

  /// Every address of the host. It blocks while the system looks up a name.
  Result<std::vector<Address>> resolve() const;
};

}  // namespace trihop::dht
