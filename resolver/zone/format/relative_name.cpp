#include "resolver/zone/format/relative_name.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "wire/ascii.h"

namespace trihop::resolver {

uint64_t hash_name(RelativeName name, uint64_t seed) {
  return XXH3_64bits_withSeed(name.data(), name.size(), seed);
}

bool is_relative_name(wire::ByteView bytes) {
  size_t offset = 0;
  while (offset < bytes.size() && bytes[offset] >= 1 && bytes[offset] <= wire::max_label_size) {
    offset += bytes[offset] + 1;
  }
  return offset == bytes.size() && offset < wire::max_name_size &&
         std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return wire::to_lower(byte) == byte; });
}

std::optional<RelativeName> to_relative(wire::NameView name, wire::NameView apex, wire::NameBuffer& buffer) {
  if (!name.is_subdomain_of(apex)) {
    return std::nullopt;
  }
  const size_t size = name.size() - apex.size();
  std::transform(name.data(), name.data() + size, buffer.data(), wire::to_lower);
  return RelativeName(buffer.data(), size);
}

std::optional<wire::NameView> to_absolute(RelativeName name, wire::NameView apex, wire::NameBuffer& buffer) {
  const size_t size = name.size() + apex.size();
  if (size > buffer.size()) {
    return std::nullopt;
  }
  std::copy_n(apex.data(), apex.size(), std::copy(name.begin(), name.end(), buffer.begin()));
  return wire::NameView::trusted({buffer.data(), size});
}

}  // namespace trihop::resolver
