#pragma once

#include <cstdint>
#include <cstring>
#include <tuple>

#include "dht/disk/block.h"
#include "wire/bytes.h"

namespace trihop::resolver {

enum class BlockKind : uint8_t { bucket, index, chain, chain_index };

/// Where a block stands in its zone, whatever the version. With the zone's group, it gives the block's key.
struct BlockPlace {
  static constexpr size_t stored_size = 10;

  BlockKind kind = BlockKind::bucket;
  /// A bucket or index has the names whose hashes start with the first `depth` bits of `prefix`. For a chain block
  /// these are its height above the chain's leaves, and the hash of its first name.
  uint8_t depth = 0;
  uint64_t prefix = 0;

  uint64_t last_hash() const { return prefix | UINT64_MAX >> depth; }
  bool covers(uint64_t hash) const { return hash >= prefix && hash <= last_hash(); }

  static BlockPlace load(const uint8_t* at) {
    BlockPlace place{static_cast<BlockKind>(at[0]), at[1]};
    std::memcpy(&place.prefix, at + 2, sizeof place.prefix);
    return place;
  }
  void append_to(wire::Bytes& out) const;

  bool operator==(const BlockPlace&) const = default;
  static auto fields(auto& self) { return std::tie(self.kind, self.depth, self.prefix); }
};

/// How a root or a block refers to a block of the same zone.
struct BlockLink {
  static constexpr size_t stored_size = BlockPlace::stored_size + 2 + 32;

  BlockPlace place;
  /// How full a bucket is, so that an edit can tell whether to merge it without reading it.
  uint16_t fill = 0;
  dht::Digest digest;

  dht::BlockRef ref(dht::GroupId group) const;

  static BlockLink load(const uint8_t* at) {
    BlockLink link{BlockPlace::load(at)};
    std::memcpy(&link.fill, at + BlockPlace::stored_size, sizeof link.fill);
    std::memcpy(link.digest.bytes.data(), at + BlockPlace::stored_size + sizeof link.fill, link.digest.bytes.size());
    return link;
  }
  void append_to(wire::Bytes& out) const;

  bool operator==(const BlockLink&) const = default;
  static auto fields(auto& self) { return std::tie(self.place, self.fill, self.digest); }
};

}  // namespace trihop::resolver
