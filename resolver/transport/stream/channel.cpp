#include "resolver/transport/stream/channel.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

namespace trihop::resolver {
namespace {

std::optional<size_t> bytes_moved(ssize_t result) {
  if (result > 0 || (result < 0 && dht::should_retry_later())) {
    return std::max<ssize_t>(result, 0);
  }
  return std::nullopt;
}

}  // namespace

Channel::~Channel() {
  if (session_ && !tls_failed_ && SSL_is_init_finished(session_.get()) == 1) {
    SSL_shutdown(session_.get());
  }
}

std::optional<size_t> Channel::read(std::span<uint8_t> buffer) {
  if (!session_) {
    return bytes_moved(::recv(socket(), buffer.data(), buffer.size(), 0));
  }
  size_t size = 0;
  ERR_clear_error();
  const int outcome = tls_outcome(SSL_read_ex(session_.get(), buffer.data(), buffer.size(), &size));
  read_waits_to_write_ = outcome == SSL_ERROR_WANT_WRITE;
  const bool goes_on = outcome == SSL_ERROR_NONE || outcome == SSL_ERROR_WANT_READ || read_waits_to_write_;
  return goes_on ? std::optional(size) : std::nullopt;
}

std::optional<size_t> Channel::write(wire::ByteView bytes) {
  if (!session_) {
    return bytes_moved(::send(socket(), bytes.data(), bytes.size(), MSG_NOSIGNAL));
  }
  size_t size = 0;
  ERR_clear_error();
  // Without renegotiation, a write never waits to read.
  const int outcome = tls_outcome(SSL_write_ex(session_.get(), bytes.data(), bytes.size(), &size));
  return outcome == SSL_ERROR_NONE || outcome == SSL_ERROR_WANT_WRITE ? std::optional(size) : std::nullopt;
}

bool Channel::is_shaking_hands() const {
  return session_ && SSL_is_init_finished(session_.get()) != 1;
}

void Channel::reset_when_closed() {
  const linger at_once{.l_onoff = 1, .l_linger = 0};
  ::setsockopt(socket(), SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
  tls_failed_ = true;
}

int Channel::tls_outcome(int result) {
  const int outcome = SSL_get_error(session_.get(), result);
  tls_failed_ |= outcome == SSL_ERROR_SSL || outcome == SSL_ERROR_SYSCALL;
  return outcome;
}

}  // namespace trihop::resolver
