#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {
namespace {

bool may_be_child(BlockPlace child, BlockPlace parent) {
  const size_t deepest = parent.depth + IndexBlock::stride;
  const bool right_depth = child.kind == BlockKind::index ? child.depth == deepest
                                                          : child.kind == BlockKind::bucket &&
                                                                child.depth > parent.depth && child.depth <= deepest;
  return right_depth && child.prefix << child.depth == 0;
}

}  // namespace

wire::Bytes IndexBlock::encode(ZoneStamp stamp, BlockPlace place, std::span<const BlockLink> links) {
  const BlockHeader header{place, static_cast<uint32_t>(links.size()), stamp};
  wire::Bytes block = header.begin_block(slot_count + links.size() * BlockLink::stored_size);
  for (size_t position = 0; position < links.size(); ++position) {
    block.insert(block.end(), slot_count >> (links[position].place.depth - place.depth), position);
  }
  for (const BlockLink& link : links) {
    link.append_to(block);
  }
  return block;
}

bool IndexBlock::is_valid(wire::ByteView block) {
  const BlockHeader header = BlockHeader::load(block.data());
  const BlockPlace place = header.place;
  if (place.depth >= max_bucket_depth || place.depth % stride != 0 || place.prefix << place.depth != 0 ||
      header.count == 0 || header.count > slot_count ||
      block.size() != links_offset + header.count * BlockLink::stored_size) {
    return false;
  }
  const std::vector<BlockLink> links = IndexBlock(block.data()).links();
  uint64_t next_prefix = place.prefix;
  for (const BlockLink& link : links) {
    if (!may_be_child(link.place, place) || link.place.prefix != next_prefix) {
      return false;
    }
    next_prefix = link.place.last_hash() + 1;
  }
  return next_prefix == place.last_hash() + 1 &&
         wire::as_text(encode(header.stamp, place, links)) == wire::as_text(block);
}

std::vector<BlockLink> IndexBlock::links() const {
  std::vector<BlockLink> all(BlockHeader::load(block_).count);
  for (size_t position = 0; position < all.size(); ++position) {
    all[position] = BlockLink::load(link_at(position));
  }
  return all;
}

}  // namespace trihop::resolver
