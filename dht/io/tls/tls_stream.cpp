#include "dht/io/tls/tls_stream.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <cassert>

namespace trihop::dht {
namespace {

Unreachable classify_refusal(int reason) {
  switch (reason) {
    // RFC 8446 6.2 prescribes the first for a binder that does not verify; OpenSSL 3.0 sends the second.
    case SSL_R_TLSV1_ALERT_DECRYPT_ERROR:
    case SSL_R_SSLV3_ALERT_ILLEGAL_PARAMETER:
      return Unreachable::wrong_secret;
    case SSL_R_TLSV1_ALERT_NO_APPLICATION_PROTOCOL:
      return Unreachable::wrong_version;
    default:
      return Unreachable::no_connection;
  }
}

}  // namespace

TlsStream::TlsStream(EventLoop& loop, const TlsContext& context, Descriptor connection,
                     std::optional<Level> asked_level)
    : loop_(loop), socket_(loop, std::move(connection)), connection_(SSL_new(context.get())) {
  assert(connection_ != nullptr && "out of memory");
  SSL_set_fd(connection_, socket_.number());
  if (asked_level) {
    TlsContext::offer_level(connection_, *asked_level);
    SSL_set_verify(connection_, SSL_VERIFY_PEER, nullptr);
    SSL_set_connect_state(connection_);
  } else {
    SSL_set_accept_state(connection_);
  }
}

TlsStream::~TlsStream() {
  SSL_free(connection_);
}

Task<std::optional<Unreachable>> TlsStream::handshake() {
  while (true) {
    ERR_clear_error();
    const int result = SSL_do_handshake(connection_);
    if (result == 1) {
      break;
    }
    if (!co_await wait_to_retry(result)) {
      co_return classify_refusal(failure_reason_);
    }
  }
  // OpenSSL counts a handshake that proved a pre-shared key as a reused session.
  if (SSL_session_reused(connection_) != 1) {
    co_return Unreachable::wrong_secret;
  }
  const unsigned char* version = nullptr;
  unsigned version_size = 0;
  SSL_get0_alpn_selected(connection_, &version, &version_size);
  level_ = TlsContext::level_named({reinterpret_cast<const char*>(version), version_size});
  if (level_ == 0) {
    co_return Unreachable::wrong_version;
  }
  co_return std::nullopt;
}

Task<std::size_t> TlsStream::read_some(std::span<std::uint8_t> buffer) {
  if (SSL_has_pending(connection_) == 1) {
    co_await loop_.sleep(Duration::zero());
  } else {
    co_await socket_.readable();
  }
  while (true) {
    ERR_clear_error();
    std::size_t size = 0;
    const int result = SSL_read_ex(connection_, buffer.data(), buffer.size(), &size);
    if (result == 1) {
      co_return size;
    }
    if (!co_await wait_to_retry(result)) {
      co_return 0;
    }
  }
}

Task<bool> TlsStream::write_all(ByteView bytes) {
  while (true) {
    ERR_clear_error();
    std::size_t size = 0;
    const int result = SSL_write_ex(connection_, bytes.data(), bytes.size(), &size);
    if (result == 1) {
      co_return true;
    }
    if (!co_await wait_to_retry(result)) {
      co_return false;
    }
  }
}

Task<bool> TlsStream::wait_to_retry(int result) {
  const int error = SSL_get_error(connection_, result);
  if (error == SSL_ERROR_WANT_READ) {
    co_await socket_.readable();
  } else if (error == SSL_ERROR_WANT_WRITE) {
    co_await socket_.writable();
  } else {
    failure_reason_ = ERR_GET_REASON(ERR_get_error());
    ERR_clear_error();
    co_return false;
  }
  co_return true;
}

}  // namespace trihop::dht
