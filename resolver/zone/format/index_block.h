#pragma once

#include "resolver/zone/format/bucket.h"

namespace trihop::resolver {

/// Divides the hashes under one prefix among buckets and deeper indexes, by at most `stride` more bits. A table gives
/// the link for each value of those bits. It is read in place.
class IndexBlock {
 public:
  /// At most 64 links, in 3 KiB: two levels reach a million names.
  static constexpr uint8_t stride = 6;
  static constexpr size_t slot_count = 1 << stride;
  static constexpr size_t links_offset = BlockHeader::stored_size + slot_count;
  /// The fill of a link to an index.
  static constexpr uint16_t overfull = max_bucket_fill + 1;

  explicit IndexBlock(const uint8_t* block) : block_(block) {}

  /// The links must be in order, and cover the place exactly.
  static wire::Bytes encode(ZoneStamp stamp, BlockPlace place, std::span<const BlockLink> links);
  static bool is_valid(wire::ByteView block);

  BlockLink link_for(uint64_t hash) const { return BlockLink::load(link_address(hash)); }

  const uint8_t* link_address(uint64_t hash) const {
    const size_t slot = hash << BlockHeader::load(block_).place.depth >> (64 - stride);
    return link_at(block_[BlockHeader::stored_size + slot]);
  }

  std::vector<BlockLink> links() const;

 private:
  const uint8_t* link_at(size_t position) const { return block_ + links_offset + position * BlockLink::stored_size; }

  const uint8_t* block_;
};

}  // namespace trihop::resolver
