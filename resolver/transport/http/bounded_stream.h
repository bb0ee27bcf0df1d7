#pragma once

#include <httplib.h>

#include <array>
#include <chrono>

#include "resolver/transport/stream/channel.h"

namespace trihop::resolver::http {

/// A connection's bytes, as cpp-httplib reads and writes them, with the limits that the library lacks: left to itself
/// it takes lines and headers without end, from a client that may send a byte every few seconds. Its calls block.
class BoundedStream final : public httplib::Stream {
 public:
  explicit BoundedStream(Channel& channel) : channel_(channel) {}

  /// Each starts the allowance of bytes and time for that part of a request, past which reads fail.
  void expect_head();
  void expect_body(std::size_t limit);

  /// Drops what the client is still sending, until it stops or linger_timeout is up.
  void discard_input();

  bool has_failed() const { return has_failed_; }
  bool is_after_blank_line() const { return last_read_.ends_with("\r\n\r\n"); }

  ssize_t read(char* out, std::size_t size) override;
  ssize_t write(const char* bytes, std::size_t size) override;

  bool is_readable() const override { return !has_failed_; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}

  /// The library would refuse a descriptor past FD_SETSIZE, which a busy DNS server soon has.
  socket_t socket() const override { return INVALID_SOCKET; }

 private:
  using Time = std::chrono::steady_clock::time_point;

  void allow(std::size_t bytes, std::chrono::seconds time);
  bool refill();
  bool wait_until(Time deadline, bool to_write) const;

  Channel& channel_;
  std::array<std::uint8_t, Channel::read_size> buffer_{};
  wire::ByteView unread_;
  /// Always this many bytes.
  std::string last_read_ = std::string(6, ' ');
  bool is_in_head_ = false;
  std::size_t allowance_ = 0;
  Time deadline_;
  bool has_failed_ = false;
};

}  // namespace trihop::resolver::http
