#pragma once

#include <algorithm>

#include "resolver/zone/format/name_entry.h"

namespace trihop::resolver {

/// A bucket that would be fuller than this is split. One fetch then brings a small zone whole, and one change rewrites
/// little of a large one.
inline constexpr size_t max_bucket_fill = 16 << 10;

/// No bucket is split past this many bits. Only names whose hashes collide can get so far.
inline constexpr uint8_t max_bucket_depth = 60;

/// An entry counts for at most a whole bucket, so that splitting stops once a huge entry is alone.
inline size_t fill_of(NameEntry entry) {
  return std::min(entry.stored_size(), max_bucket_fill);
}

struct HashedEntry {
  uint64_t hash = 0;
  NameEntry entry;

  HashedName key() const { return {hash, entry.name()}; }
};

/// The entries of all names whose hashes share a prefix, in order of hash, read in place. The bits after the prefix
/// pick a slot of a table, which says where the one or two entries with those bits start.
class Bucket {
 public:
  explicit Bucket(const uint8_t* block) : block_(block) {}

  static wire::Bytes encode(ZoneStamp stamp, BlockPlace place, std::span<const HashedEntry> entries);
  static bool is_valid(wire::ByteView block);

  BlockHeader header() const { return BlockHeader::load(block_); }

  /// `hash` is the name's, and one that the bucket covers.
  std::optional<NameEntry> find(RelativeName name, uint64_t hash) const {
    for (const NameEntry entry : candidates(hash)) {
      if (wire::as_text(entry.name()) == wire::as_text(name)) {
        return entry;
      }
    }
    return std::nullopt;
  }

  /// The two places that find() reads, the one after the other. A batch of lookups prefetches them.
  const uint8_t* slot_address(uint64_t hash) const { return table() + 4 * slot_of(header(), hash); }
  PackedRange<NameEntry> candidates(uint64_t hash) const {
    const uint8_t* slot = slot_address(hash);
    return {block_ + load_little<uint32_t>(slot), block_ + load_little<uint32_t>(slot + 4)};
  }

  std::vector<HashedEntry> entries() const;

 private:
  static size_t slot_count(const BlockHeader& header) { return std::bit_floor(header.count | 1); }
  static size_t slot_of(const BlockHeader& header, uint64_t hash) {
    return (hash << header.place.depth >> 32) * slot_count(header) >> 32;
  }
  static size_t entries_offset(const BlockHeader& header) {
    return BlockHeader::stored_size + 4 * (slot_count(header) + 1);
  }
  static wire::Bytes encode_table(const BlockHeader& header, std::span<const HashedEntry> entries);

  const uint8_t* table() const { return block_ + BlockHeader::stored_size; }

  const uint8_t* block_;
};

}  // namespace trihop::resolver
