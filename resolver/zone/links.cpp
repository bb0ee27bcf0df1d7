#include "resolver/zone/links.h"

#include "resolver/zone/format/chain_block.h"
#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {
namespace {

bool has_valid_body(BlockKind kind, wire::ByteView content) {
  switch (kind) {
    case BlockKind::bucket:
      return Bucket::is_valid(content);
    case BlockKind::index:
      return IndexBlock::is_valid(content);
    case BlockKind::chain:
    case BlockKind::chain_index:
      return ChainBlock::is_valid(content);
  }
  return false;
}

}  // namespace

dht::GroupId group_of(wire::NameView apex) {
  wire::NameBuffer buffer;
  return dht::Key::of(apex.lower_case_into(buffer.data()).wire()).bits;
}

std::vector<dht::BlockRef> root_blocks(dht::GroupId group, const ZoneRoot& root) {
  std::vector<dht::BlockRef> refs = {root.names.ref(group)};
  if (root.chain) {
    refs.push_back(root.chain->ref(group));
  }
  return refs;
}

wire::Result<> check_block(const dht::BlockRef& ref, wire::ByteView content) {
  if (!content.empty() && content[0] != block_format) {
    return wire::failure("block {} is in format {}, but this release reads only format {}; upgrade this node",
                         to_string(ref.digest), content[0], block_format);
  }
  if (content.size() >= BlockHeader::stored_size && content.size() <= dht::max_block_size) {
    const BlockHeader header = BlockHeader::load(content.data());
    const BlockLink link{.place = header.place, .digest = ref.digest};
    if (link.ref(header.stamp.group) == ref && has_valid_body(header.place.kind, content)) {
      return {};
    }
  }
  return wire::failure("block {} is malformed", to_string(ref.digest));
}

wire::Result<std::vector<dht::BlockRef>> links_of(const dht::BlockRef& ref, wire::ByteView content) {
  return check_block(ref, content).map([&] { return links_of_checked(ref, content); });
}

std::vector<dht::BlockRef> links_of_checked(const dht::BlockRef& ref, wire::ByteView content) {
  std::vector<dht::BlockRef> refs;
  if (ref.has_links) {
    const bool is_index = BlockHeader::load(content.data()).place.kind == BlockKind::index;
    for (const BlockLink& link : is_index ? IndexBlock(content.data()).links() : ChainBlock(content.data()).links()) {
      refs.push_back(link.ref(ref.group));
    }
  }
  return refs;
}

}  // namespace trihop::resolver
