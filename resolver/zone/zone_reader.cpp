#include "resolver/zone/zone_reader.h"

#include "resolver/zone/format/chain_block.h"
#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {

NameEntry ZoneReader::apex_entry() {
  if (apex_entry_ != nullptr) {
    return NameEntry(apex_entry_);
  }
  const size_t misses_before = misses_;
  const NameEntry entry = find({}).value_or(NameEntry::blank());
  apex_entry_ = misses_ == misses_before ? entry.data() : nullptr;
  return entry;
}

const uint8_t* ZoneReader::walk_to_bucket(uint64_t hash) {
  const uint8_t* block = open(root().names);
  while (block != nullptr && BlockHeader::load(block).place.kind != BlockKind::bucket) {
    block = open(IndexBlock(block).link_for(hash));
  }
  if (block != nullptr) {
    hints_.add(block);
  }
  return block;
}

std::optional<RelativeName> ZoneReader::find_in_chain(RelativeName name) {
  wire::NameBuffer buffer;
  const auto key = to_absolute(name, wire::NameView(), buffer);
  if (!root().chain || !key) {
    return std::nullopt;
  }
  for (const uint8_t* block = open(*root().chain); block != nullptr;) {
    const ChainItem item = ChainBlock(block).item_for(*key);
    if (!ChainBlock(block).is_index()) {
      return without_root(item.name);
    }
    block = open(item.link);
  }
  return std::nullopt;
}

const uint8_t* ZoneReader::open(const BlockLink& link) {
  const uint8_t* block = source_->open(link);
  misses_ += block == nullptr ? 1 : 0;
  return block;
}

}  // namespace trihop::resolver
