#include "resolver/admin/token_text.h"

#include <openssl/crypto.h>

#include "wire/ascii.h"
#include "wire/text/base_encoding.h"

namespace trihop::resolver::admin {

bool is_token_name(std::string_view name) {
  const auto is_plain = [](char character) {
    const uint8_t lower = wire::to_lower(character);
    return (lower >= 'a' && lower <= 'z') || wire::is_digit(character) ||
           std::string_view("._-@").find(character) != std::string_view::npos;
  };
  return !name.empty() && name.size() <= max_token_name_size && std::all_of(name.begin(), name.end(), is_plain);
}

std::string draw_token(dht::Random& random) {
  wire::Bytes secret(32);
  random.fill(secret);
  return "trihop_" + wire::to_hex(secret);
}

dht::Digest digest_of_token(std::string_view text) {
  return dht::Digest::of(wire::as_bytes(text));
}

const ApiToken* find_token(const Catalog& catalog, std::string_view text) {
  const dht::Digest digest = digest_of_token(text);
  const ApiToken* found = nullptr;
  for (const auto& [name, token] : catalog.tokens()) {
    if (CRYPTO_memcmp(token.digest.bytes.data(), digest.bytes.data(), digest.bytes.size()) == 0) {
      found = &token;
    }
  }
  return found;
}

}  // namespace trihop::resolver::admin
