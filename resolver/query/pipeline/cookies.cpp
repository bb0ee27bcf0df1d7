#include "resolver/query/pipeline/cookies.h"

#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <bit>

#include "wire/edns.h"

namespace trihop::resolver {
namespace {

// RFC 9018 4: after the client's cookie come a version, three reserved bytes, a timestamp and a hash.
constexpr uint8_t cookie_version = 1;
constexpr size_t cookie_timestamp_at = 12;
constexpr size_t cookie_hash_at = 16;
constexpr size_t cookie_hash_size = 8;

// RFC 9018 4.3, in seconds.
constexpr int32_t max_cookie_age = 3600;
constexpr int32_t max_cookie_lead = 300;
constexpr int32_t cookie_renewal_age = 1800;

/// Null if OpenSSL has no SipHash, as in FIPS mode.
EVP_MAC_CTX* new_siphash() {
  const std::unique_ptr<EVP_MAC, decltype(&EVP_MAC_free)> algorithm(EVP_MAC_fetch(nullptr, "SIPHASH", nullptr),
                                                                    EVP_MAC_free);
  EVP_MAC_CTX* context = algorithm ? EVP_MAC_CTX_new(algorithm.get()) : nullptr;
  size_t size = cookie_hash_size;
  const std::array parameters = {OSSL_PARAM_construct_size_t(OSSL_MAC_PARAM_SIZE, &size), OSSL_PARAM_construct_end()};
  if (context != nullptr && EVP_MAC_CTX_set_params(context, parameters.data()) != 1) {
    EVP_MAC_CTX_free(std::exchange(context, nullptr));
  }
  return context;
}

}  // namespace

void CookieSecret::set(const Key& key) {
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(key);
  halves_[0] = halves[0];
  halves_[1] = halves[1];
}

std::optional<CookieSecret::Key> CookieSecret::get() const {
  const std::array<uint64_t, 2> halves = {halves_[0], halves_[1]};
  return halves[0] != 0 || halves[1] != 0 ? std::optional(std::bit_cast<Key>(halves)) : std::nullopt;
}

CookieMaker::CookieMaker(const CookieSecret& secret) : secret_(secret), siphash_(new_siphash(), EVP_MAC_CTX_free) {}

std::optional<CookieReply> CookieMaker::reply_to(wire::ByteView received, const dht::Address& client, uint32_t now) {
  const auto key = secret_.get();
  if (!key || !siphash_) {
    return std::nullopt;
  }
  CookieReply reply;
  if (received.size() == reply.option.size() && received[wire::client_cookie_size] == cookie_version) {
    const uint32_t timestamp = wire::load_u32(&received[cookie_timestamp_at]);
    const auto age = static_cast<int32_t>(now - timestamp);
    reply.option = make(*key, received.first(cookie_timestamp_at), client, timestamp);
    reply.client_is_proven = age >= -max_cookie_lead && age <= max_cookie_age &&
                             CRYPTO_memcmp(reply.option.data(), received.data(), received.size()) == 0;
    if (reply.client_is_proven && age < cookie_renewal_age) {
      return reply;
    }
  }
  reply.option = make(*key, received.first(wire::client_cookie_size), client, now);
  return reply;
}

CookieMaker::Option CookieMaker::make(const CookieSecret::Key& key, wire::ByteView received, const dht::Address& client,
                                      uint32_t timestamp) {
  Option option{};
  option[wire::client_cookie_size] = cookie_version;
  std::copy(received.begin(), received.end(), option.begin());
  wire::store_u32(&option[cookie_timestamp_at], timestamp);
  const wire::ByteView address = wire::ByteView(client.ip).last(client.is_v4() ? 4 : 16);
  size_t size = 0;
  EVP_MAC_init(siphash_.get(), key.data(), key.size(), nullptr);
  EVP_MAC_update(siphash_.get(), option.data(), cookie_hash_at);
  EVP_MAC_update(siphash_.get(), address.data(), address.size());
  EVP_MAC_final(siphash_.get(), &option[cookie_hash_at], &size, cookie_hash_size);
  return option;
}

}  // namespace trihop::resolver
