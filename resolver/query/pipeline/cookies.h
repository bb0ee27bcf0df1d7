#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <optional>

#include "dht/net/address.h"
#include "wire/bytes.h"

struct evp_mac_ctx_st;

namespace trihop::resolver {

/// The key behind server cookies. Nodes that share it accept each other's. It may be set while query threads read it.
class CookieSecret {
 public:
  using Key = std::array<uint8_t, 16>;

  void set(const Key& key);

  /// Nothing until it is set; cookies are then ignored.
  std::optional<Key> get() const;

 private:
  // A read that mixes two keys makes one cookie that will not verify, and is then replaced.
  std::array<std::atomic<uint64_t>, 2> halves_{};
};

struct CookieReply {
  /// The option's data: the client's cookie, then ours.
  std::array<uint8_t, 24> option;
  /// The request carried a cookie of ours, so its source address is not forged.
  bool client_is_proven = false;
};

/// Makes and checks the server cookies of RFC 9018 without allocating. Each thread has its own.
class CookieMaker {
 public:
  explicit CookieMaker(const CookieSecret& secret);

  /// `received` is a request's well-formed COOKIE option, and `now` is in seconds since 1970.
  std::optional<CookieReply> reply_to(wire::ByteView received, const dht::Address& client, uint32_t now);

 private:
  using Option = decltype(CookieReply::option);

  Option make(const CookieSecret::Key& key, wire::ByteView received, const dht::Address& client, uint32_t timestamp);

  const CookieSecret& secret_;
  std::unique_ptr<evp_mac_ctx_st, void (*)(evp_mac_ctx_st*)> siphash_;
};

}  // namespace trihop::resolver
