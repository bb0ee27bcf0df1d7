#pragma once

#include <array>
#include <memory>
#include <string>

#include "dht/level.h"
#include "dht/result.h"

struct ssl_ctx_st;
struct ssl_session_st;
struct ssl_st;

namespace trihop::dht {

/// How peers prove that they belong: TLS 1.3 with an external pre-shared key, which HKDF derives from the cluster
/// secret, and X25519 for forward secrecy (RFC 8446 2.2). There are no certificates, tickets or early data. The
/// level of the peer protocol travels as the ALPN name, which OpenSSL looks at only after the key is proven.
class TlsContext {
 public:
  static Result<std::unique_ptr<TlsContext>> make(std::string_view secret, Level highest_level);

  /// The level that an ALPN name stands for, or zero.
  static Level level_named(std::string_view name);

  TlsContext(const TlsContext&) = delete;
  ~TlsContext();

  ssl_ctx_st* get() const { return context_; }

  /// Has a caller ask for this level and no other, since a program of level 1 refuses a longer list.
  static void offer_level(ssl_st* connection, Level level);

  /// The levels that callers are granted.
  Level lowest_level() const { return lowest_level_; }
  Level highest_level() const { return highest_level_; }
  void require_level(Level least) { lowest_level_ = least; }

 private:
  struct Callbacks;

  TlsContext() = default;
  bool derive_key(std::string_view secret);
  bool configure();

  ssl_ctx_st* context_ = nullptr;
  std::array<std::uint8_t, 32> key_{};
  Level lowest_level_ = first_level;
  Level highest_level_ = latest_level;
};

}  // namespace trihop::dht
