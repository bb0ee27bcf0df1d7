#include "resolver/zone/format/chain_block.h"

namespace trihop::resolver {
namespace {

BlockKind chain_kind_at(size_t height) {
  return height == 0 ? BlockKind::chain : BlockKind::chain_index;
}

}  // namespace

wire::Bytes ChainBlock::encode(ZoneStamp stamp, uint8_t height, std::span<const ChainItem> items) {
  wire::Bytes table;
  wire::Bytes body;
  for (const ChainItem& item : items) {
    append_little<uint32_t>(table, BlockHeader::stored_size + 4 * items.size() + body.size());
    wire::append(body, item.name.wire());
    if (height > 0) {
      item.link.append_to(body);
    }
  }
  const BlockPlace place{chain_kind_at(height), height, hash_name(without_root(items[0].name), stamp.seed)};
  const BlockHeader header{place, static_cast<uint32_t>(items.size()), stamp};
  wire::Bytes block = header.begin_block(table.size() + body.size());
  wire::append(block, table);
  wire::append(block, body);
  return block;
}

bool ChainBlock::is_valid(wire::ByteView block) {
  const BlockHeader header = BlockHeader::load(block.data());
  const uint8_t height = header.place.depth;
  const size_t link_size = height > 0 ? BlockLink::stored_size : 0;
  std::vector<ChainItem> items;
  for (size_t offset = BlockHeader::stored_size + size_t{4} * header.count; offset < block.size();) {
    const auto name = wire::NameView::parse_prefix(block.subspan(offset));
    if (!name || !is_relative_name(without_root(*name)) || offset + name->size() + link_size > block.size() ||
        (!items.empty() && items.back().name >= *name)) {
      return false;
    }
    ChainItem& item = items.emplace_back(ChainItem{*name});
    if (height > 0) {
      item.link = BlockLink::load(name->data() + name->size());
      if (item.link.place.depth != height - 1 || item.link.place.kind != chain_kind_at(height - 1)) {
        return false;
      }
    }
    offset += name->size() + link_size;
  }
  return !items.empty() && wire::as_text(encode(header.stamp, height, items)) == wire::as_text(block);
}

ChainItem ChainBlock::item_for(wire::NameView name) const {
  size_t low = 0;
  for (size_t high = count(); low < high;) {
    const size_t middle = (low + high) / 2;
    if (name_at(middle) <= name) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return item_at((low == 0 ? count() : low) - 1);
}

std::vector<BlockLink> ChainBlock::links() const {
  std::vector<BlockLink> all(is_index() ? count() : 0);
  for (size_t position = 0; position < all.size(); ++position) {
    all[position] = item_at(position).link;
  }
  return all;
}

wire::NameView ChainBlock::name_at(size_t position) const {
  return wire::NameView::trusted(block_ + load_little<uint32_t>(block_ + BlockHeader::stored_size + 4 * position));
}

ChainItem ChainBlock::item_at(size_t position) const {
  const wire::NameView name = name_at(position);
  return {name, is_index() ? BlockLink::load(name.data() + name.size()) : BlockLink()};
}

}  // namespace trihop::resolver
