#pragma once

#include "resolver/zone/format/block_header.h"
#include "resolver/zone/format/relative_name.h"

namespace trihop::resolver {

/// A name of the chain. Above the leaves, it is the first name of the block that the link leads to.
struct ChainItem {
  /// A relative name closed by a root label, so that it can be put in DNSSEC's canonical order.
  wire::NameView name;
  BlockLink link;
};

/// A range of the owners of a zone's NSEC or NSEC3 records, in canonical order, read in place. The records themselves
/// are in the owners' buckets. Chain indexes have the same layout, with a link after each name.
class ChainBlock {
 public:
  explicit ChainBlock(const uint8_t* block) : block_(block) {}

  /// There must be some items.
  static wire::Bytes encode(ZoneStamp stamp, uint8_t height, std::span<const ChainItem> items);
  static bool is_valid(wire::ByteView block);

  bool is_index() const { return BlockHeader::load(block_).place.kind == BlockKind::chain_index; }

  /// The last item that is not after `name`, or the very last if all are.
  ChainItem item_for(wire::NameView name) const;

  std::vector<BlockLink> links() const;

 private:
  size_t count() const { return BlockHeader::load(block_).count; }
  wire::NameView name_at(size_t position) const;
  ChainItem item_at(size_t position) const;

  const uint8_t* block_;
};

inline RelativeName without_root(wire::NameView name) {
  return name.wire().first(name.size() - 1);
}

}  // namespace trihop::resolver
