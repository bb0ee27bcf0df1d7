#pragma once

#include <array>
#include <memory>
#include <string>

#include "dht/result.h"

struct ssl_ctx_st;
struct ssl_session_st;
struct ssl_st;

namespace trihop::dht {

/// How peers prove that they belong: TLS 1.3 with an external pre-shared key, which HKDF derives from the cluster
/// secret, and X25519 for forward secrecy (RFC 8446 2.2). There are no certificates, tickets or early data. The
/// version of the peer protocol travels as the ALPN name, which OpenSSL looks at only after the key is proven.
class TlsContext {
 public:
  static Result<std::unique_ptr<TlsContext>> make(std::string_view secret, std::uint16_t protocol_version);

  TlsContext(const TlsContext&) = delete;
  ~TlsContext();

  ssl_ctx_st* get() const { return context_; }

 private:
  struct Callbacks;

  TlsContext() = default;
  bool derive_key(std::string_view secret);
  bool configure();

  ssl_ctx_st* context_ = nullptr;
  std::array<std::uint8_t, 32> key_{};
  std::string alpn_list_;
};

}  // namespace trihop::dht
