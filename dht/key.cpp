#include "dht/key.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <cstdlib>

namespace trihop::dht {

Digest Digest::of(ByteView content) {
  // Looking the algorithm up and making a context cost several times as much as hashing a short input.
  thread_local const std::unique_ptr<EVP_MD, decltype(&EVP_MD_free)> algorithm(EVP_MD_fetch(nullptr, "SHA256", nullptr),
                                                                               EVP_MD_free);
  thread_local const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  Digest digest;
  if (EVP_DigestInit_ex2(context.get(), algorithm.get(), nullptr) != 1 ||
      EVP_DigestUpdate(context.get(), content.data(), content.size()) != 1 ||
      EVP_DigestFinal_ex(context.get(), digest.bytes.data(), nullptr) != 1) {
    fmt::print(stderr, "OpenSSL cannot compute SHA-256; check its provider configuration\n");
    std::abort();
  }
  return digest;
}

Key Key::of(ByteView content) {
  const Digest digest = Digest::of(content);
  Key key;
  for (std::size_t i = 0; i < sizeof key.bits; ++i) {
    key.bits = key.bits << 8 | digest.bytes[i];
  }
  return key;
}

std::string to_string(const Digest& digest) {
  return to_hex(digest.bytes);
}
std::string to_string(Key key) {
  return fmt::format("{:016x}", key.bits);
}
std::string to_string(NodeId id) {
  return fmt::format("{:016x}", id.bits);
}

}  // namespace trihop::dht
