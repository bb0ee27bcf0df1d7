#pragma once

#include <bit>

#include "resolver/zone/format/block_link.h"

namespace trihop::resolver {

/// Any change to the layout of blocks, to the name hash or to where blocks are cut needs a new number.
inline constexpr uint8_t block_format = 1;

static_assert(std::endian::native == std::endian::little, "blocks are read in place, and are little-endian");

template <typename Integer>
Integer load_little(const uint8_t* at) {
  Integer value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <typename Integer>
void store_little(uint8_t* at, Integer value) {
  std::memcpy(at, &value, sizeof value);
}

template <typename Integer>
void append_little(wire::Bytes& out, Integer value) {
  wire::append(out, {reinterpret_cast<const uint8_t*>(&value), sizeof value});
}

/// What every block of a zone has in common.
struct ZoneStamp {
  dht::GroupId group = 0;
  uint64_t seed = 0;
};

/// The start of every block. Since it holds the group and the place, equal content implies an equal BlockRef.
struct BlockHeader {
  static constexpr size_t stored_size = 1 + BlockPlace::stored_size + 4 + 16;

  BlockPlace place;
  /// Of entries, links or names.
  uint32_t count = 0;
  ZoneStamp stamp;

  static BlockHeader load(const uint8_t* block) {
    const uint8_t* rest = block + 1 + BlockPlace::stored_size;
    return {BlockPlace::load(block + 1),
            load_little<uint32_t>(rest),
            {load_little<uint64_t>(rest + 4), load_little<uint64_t>(rest + 12)}};
  }

  /// A new block that holds this header, and has room for `body_size` more bytes.
  wire::Bytes begin_block(size_t body_size) const;
};

/// Names finished content, adds it to `blocks`, and returns the link to it.
BlockLink seal_block(wire::Bytes content, uint16_t fill, std::vector<dht::Block>& blocks);

}  // namespace trihop::resolver
