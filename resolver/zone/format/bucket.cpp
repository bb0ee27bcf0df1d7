#include "resolver/zone/format/bucket.h"

namespace trihop::resolver {

wire::Bytes Bucket::encode_table(const BlockHeader& header, std::span<const HashedEntry> entries) {
  wire::Bytes table(entries_offset(header) - BlockHeader::stored_size);
  uint32_t offset = entries_offset(header);
  for (size_t slot = 0, next = 0; slot <= slot_count(header); ++slot) {
    store_little(&table[4 * slot], offset);
    for (; next < entries.size() && slot_of(header, entries[next].hash) == slot; ++next) {
      offset += entries[next].entry.stored_size();
    }
  }
  return table;
}

wire::Bytes Bucket::encode(ZoneStamp stamp, BlockPlace place, std::span<const HashedEntry> entries) {
  const BlockHeader header{place, static_cast<uint32_t>(entries.size()), stamp};
  const wire::Bytes table = encode_table(header, entries);
  const size_t size = load_little<uint32_t>(&table[table.size() - 4]);
  wire::Bytes block = header.begin_block(size - BlockHeader::stored_size);
  wire::append(block, table);
  for (const HashedEntry& hashed : entries) {
    wire::append(block, hashed.entry.bytes());
  }
  return block;
}

bool Bucket::is_valid(wire::ByteView block) {
  const BlockHeader header = BlockHeader::load(block.data());
  if (header.place.depth > max_bucket_depth || header.place.prefix << header.place.depth != 0 ||
      entries_offset(header) > block.size()) {
    return false;
  }
  std::vector<HashedEntry> entries;
  entries.reserve(2 * slot_count(header));
  for (wire::ByteView rest = block.subspan(entries_offset(header)); !rest.empty();) {
    const auto entry = NameEntry::parse_prefix(rest);
    if (!entry) {
      return false;
    }
    const HashedEntry hashed{hash_name(entry->name(), header.stamp.seed), *entry};
    if (!header.place.covers(hashed.hash) || (!entries.empty() && entries.back().key() >= hashed.key())) {
      return false;
    }
    entries.push_back(hashed);
    rest = rest.subspan(entry->stored_size());
  }
  const wire::Bytes table = encode_table(header, entries);
  return entries.size() == header.count && std::equal(table.begin(), table.end(), &block[BlockHeader::stored_size]);
}

std::vector<HashedEntry> Bucket::entries() const {
  const BlockHeader stored = header();
  std::vector<HashedEntry> all;
  all.reserve(stored.count);
  for (const uint8_t* at = block_ + entries_offset(stored); all.size() < stored.count;) {
    const NameEntry entry(at);
    all.push_back({hash_name(entry.name(), stored.stamp.seed), entry});
    at += entry.stored_size();
  }
  return all;
}

}  // namespace trihop::resolver
