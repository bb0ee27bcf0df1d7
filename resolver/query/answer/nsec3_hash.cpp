#include "resolver/query/answer/nsec3_hash.h"

// OpenSSL 3's EVP interface allocates on every digest, which the query path must not; the older one does not.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace trihop::resolver {

HashedLabel nsec3_label(wire::NameView name, const Nsec3Parameters& parameters) {
  std::array<uint8_t, SHA_DIGEST_LENGTH> digest;
  wire::ByteView input = name.wire();
  for (size_t round = 0; round <= parameters.iterations; ++round) {
    SHA_CTX context;
    SHA1_Init(&context);
    SHA1_Update(&context, input.data(), input.size());
    SHA1_Update(&context, parameters.salt.data(), parameters.salt.size());
    SHA1_Final(digest.data(), &context);
    input = digest;
  }

  constexpr std::string_view digits = "0123456789abcdefghijklmnopqrstuv";
  HashedLabel label = {std::tuple_size_v<HashedLabel> - 1};
  for (size_t group = 0; group < 4; ++group) {
    const uint64_t forty_bits = uint64_t{wire::load_u32(&digest[5 * group])} << 8 | digest[5 * group + 4];
    for (size_t digit = 0; digit < 8; ++digit) {
      label[1 + 8 * group + digit] = digits[forty_bits >> (35 - 5 * digit) & 31];
    }
  }
  return label;
}

}  // namespace trihop::resolver
