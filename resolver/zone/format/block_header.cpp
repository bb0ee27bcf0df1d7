#include "resolver/zone/format/block_header.h"

namespace trihop::resolver {

wire::Bytes BlockHeader::begin_block(size_t body_size) const {
  wire::Bytes block;
  block.reserve(stored_size + body_size);
  block.push_back(block_format);
  place.append_to(block);
  append_little(block, count);
  append_little(block, stamp.group);
  append_little(block, stamp.seed);
  return block;
}

BlockLink seal_block(wire::Bytes content, uint16_t fill, std::vector<dht::Block>& blocks) {
  const BlockHeader header = BlockHeader::load(content.data());
  const BlockLink link{header.place, fill, dht::Digest::of(content)};
  blocks.push_back({link.ref(header.stamp.group), dht::share(std::move(content))});
  return link;
}

}  // namespace trihop::resolver
