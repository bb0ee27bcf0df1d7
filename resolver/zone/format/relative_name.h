#pragma once

#include <optional>

#include "wire/name.h"

namespace trihop::resolver {

/// The labels of a name that come before its zone's apex, in wire form and in lower case. The apex itself has none.
using RelativeName = wire::ByteView;

/// XXH3 with the zone's seed. It places a name in its bucket, so it is part of the storage format.
uint64_t hash_name(RelativeName name, uint64_t seed);

/// `name` must not be the apex.
inline RelativeName parent_of(RelativeName name) {
  return name.subspan(name[0] + 1);
}

inline size_t depth_of(RelativeName name) {
  size_t depth = 0;
  for (; !name.empty(); name = parent_of(name)) {
    ++depth;
  }
  return depth;
}

bool is_relative_name(wire::ByteView bytes);

/// The relative form of a name in any letter case, written to `buffer`; nothing if it lies outside the zone.
std::optional<RelativeName> to_relative(wire::NameView name, wire::NameView apex, wire::NameBuffer& buffer);

/// The whole name, written to `buffer`; nothing if it is too long.
std::optional<wire::NameView> to_absolute(RelativeName name, wire::NameView apex, wire::NameBuffer& buffer);

/// The order of names in buckets: by hash, and among equal hashes by their bytes.
struct HashedName {
  uint64_t hash = 0;
  std::string_view bytes;

  HashedName(RelativeName name, uint64_t seed) : hash(hash_name(name, seed)), bytes(wire::as_text(name)) {}
  HashedName(uint64_t known_hash, RelativeName name) : hash(known_hash), bytes(wire::as_text(name)) {}

  RelativeName name() const { return wire::as_bytes(bytes); }

  auto operator<=>(const HashedName&) const = default;
};

}  // namespace trihop::resolver
