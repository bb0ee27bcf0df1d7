#pragma once

#include "resolver/zone/zone_reader.h"

namespace trihop::resolver {

/// A zone's names: some as entries, the rest as links to blocks of an earlier version. Both are in order of hash.
struct TreeParts {
  std::span<const HashedEntry> entries;
  std::span<const BlockLink> kept;
};

/// Cuts names into buckets under indexes. A prefix is split exactly when its entries overfill a bucket, so the blocks
/// depend on the names alone, and not on the edits that led to them.
class NameTreeBuilder {
 public:
  /// New blocks go to `made`. A kept bucket that must merge is opened in `earlier`; if that misses, the outcome means
  /// nothing. Without kept links, `earlier` may be null.
  NameTreeBuilder(ZoneStamp stamp, BlockSource* earlier, std::vector<dht::Block>& made)
      : stamp_(stamp), earlier_(earlier), made_(made) {}

  BlockLink build(TreeParts parts) { return build_subtree({}, parts); }

 private:
  BlockLink build_subtree(BlockPlace place, TreeParts parts);
  void split(BlockPlace place, TreeParts parts, std::vector<BlockLink>& links);
  std::optional<BlockLink> try_single_link(BlockPlace place, TreeParts parts);
  std::vector<HashedEntry> gather(TreeParts parts);

  ZoneStamp stamp_;
  BlockSource* earlier_;
  std::vector<dht::Block>& made_;
};

}  // namespace trihop::resolver
