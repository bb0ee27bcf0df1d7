#include "resolver/zone/zone_reader.h"

#include "resolver/zone/format/chain_block.h"
#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {

std::optional<NameEntry> ZoneReader::find(RelativeName name) {
  const uint64_t hash = hash_name(name, root().seed);
  const auto bucket = find_bucket(hash);
  return bucket ? bucket->find(name, hash) : NameEntry::blank();
}

std::optional<Bucket> ZoneReader::find_bucket(uint64_t hash) {
  if (last_bucket_ && last_bucket_->header().place.covers(hash)) {
    return last_bucket_;
  }
  BlockLink link = root().names;
  while (const uint8_t* block = open(link)) {
    if (link.place.kind == BlockKind::bucket) {
      return last_bucket_ = Bucket(block);
    }
    link = IndexBlock(block).link_for(hash);
  }
  return std::nullopt;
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
