#include "wire/tsig_mac.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "wire/ascii.h"
#include "wire/header.h"

namespace trihop::wire {
namespace {

struct HmacAlgorithm {
  std::string_view name;
  const char* digest;
  size_t size;
};

/// In the order of TsigAlgorithm.
constexpr HmacAlgorithm hmac_algorithms[] = {{"hmac-sha1", "SHA1", 20},
                                             {"hmac-sha224", "SHA224", 28},
                                             {"hmac-sha256", "SHA256", 32},
                                             {"hmac-sha384", "SHA384", 48},
                                             {"hmac-sha512", "SHA512", 64}};

const HmacAlgorithm& hmac_of(TsigAlgorithm algorithm) {
  return hmac_algorithms[static_cast<size_t>(algorithm)];
}

void append_variables(Bytes& out, const TsigRecord& tsig, TsigVariables variables) {
  if (variables == TsigVariables::all) {
    append(out, lower_case(tsig.key_name).wire());
    append_u16(out, static_cast<uint16_t>(RrClass::any));
    append_u32(out, 0);
    append(out, lower_case(tsig.algorithm).wire());
  }
  append_u48(out, tsig.time_signed);
  append_u16(out, tsig.fudge);
  if (variables == TsigVariables::all) {
    append_u16(out, static_cast<uint16_t>(tsig.error));
    append_with_size(out, tsig.other_data);
  }
}

}  // namespace

std::string to_text(TsigAlgorithm algorithm) {
  return std::string(hmac_of(algorithm).name);
}

std::optional<TsigAlgorithm> parse_tsig_algorithm(std::string_view text) {
  text.remove_suffix(text.ends_with('.') ? 1 : 0);
  for (size_t index = 0; index < std::size(hmac_algorithms); ++index) {
    if (equal_ignoring_case(hmac_algorithms[index].name, text)) {
      return static_cast<TsigAlgorithm>(index);
    }
  }
  return std::nullopt;
}

size_t mac_size(TsigAlgorithm algorithm) {
  return hmac_of(algorithm).size;
}

Bytes compute_mac(const TsigKey& key, ByteView preceding, ByteView message, const TsigRecord& tsig,
                  TsigVariables variables) {
  Bytes input = to_bytes(preceding);
  append(input, message);
  store_u16(&input[preceding.size()], tsig.original_id);
  append_variables(input, tsig, variables);

  // OpenSSL takes a null key to mean that none was given, rather than an empty one.
  const void* secret = key.secret.empty() ? static_cast<const void*>("") : key.secret.data();
  Bytes mac(mac_size(key.algorithm));
  if (EVP_Q_mac(nullptr, "HMAC", nullptr, hmac_of(key.algorithm).digest, nullptr, secret, key.secret.size(),
                input.data(), input.size(), mac.data(), mac.size(), nullptr) == nullptr) {
    return {};
  }
  return mac;
}

bool mac_is_right(const TsigKey& key, ByteView preceding, ByteView packet, const TsigRecord& tsig,
                  TsigVariables variables) {
  Bytes message = to_bytes(packet.first(tsig.offset));
  uint8_t* count = &message[count_offset(Section::additional)];
  store_u16(count, load_u16(count) - 1);
  const Bytes right = compute_mac(key, preceding, message, tsig, variables);
  return !tsig.mac.empty() && tsig.mac.size() <= right.size() &&
         CRYPTO_memcmp(tsig.mac.data(), right.data(), tsig.mac.size()) == 0;
}

}  // namespace trihop::wire
