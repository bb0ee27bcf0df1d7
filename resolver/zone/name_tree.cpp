#include "resolver/zone/name_tree.h"

#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {
namespace {

/// Exact up to max_bucket_fill.
size_t total_fill(TreeParts parts) {
  size_t fill = 0;
  for (size_t next = 0; next < parts.kept.size() && fill <= max_bucket_fill; ++next) {
    fill += parts.kept[next].fill;
  }
  for (size_t next = 0; next < parts.entries.size() && fill <= max_bucket_fill; ++next) {
    fill += fill_of(parts.entries[next].entry);
  }
  return fill;
}

TreeParts parts_within(BlockPlace place, TreeParts parts) {
  const auto within = [place](auto items, auto hash_of) {
    const auto first = std::partition_point(items.begin(), items.end(),
                                            [&](const auto& item) { return hash_of(item) < place.prefix; });
    const auto last =
        std::partition_point(first, items.end(), [&](const auto& item) { return place.covers(hash_of(item)); });
    return decltype(items)(first, last);
  };
  return {within(parts.entries, [](const HashedEntry& entry) { return entry.hash; }),
          within(parts.kept, [](const BlockLink& link) { return link.place.prefix; })};
}

}  // namespace

BlockLink NameTreeBuilder::build_subtree(BlockPlace place, TreeParts parts) {
  if (const auto link = try_single_link(place, parts)) {
    return *link;
  }
  std::vector<BlockLink> links;
  split(place, parts, links);
  place.kind = BlockKind::index;
  return seal_block(IndexBlock::encode(stamp_, place, links), IndexBlock::overfull, made_);
}

void NameTreeBuilder::split(BlockPlace place, TreeParts parts, std::vector<BlockLink>& links) {
  for (const uint64_t bit : {0, 1}) {
    const BlockPlace half{BlockKind::bucket, static_cast<uint8_t>(place.depth + 1),
                          place.prefix | bit << (63 - place.depth)};
    const TreeParts half_parts = parts_within(half, parts);
    if (half.depth % IndexBlock::stride == 0) {
      links.push_back(build_subtree(half, half_parts));
    } else if (const auto link = try_single_link(half, half_parts)) {
      links.push_back(*link);
    } else {
      split(half, half_parts, links);
    }
  }
}

std::optional<BlockLink> NameTreeBuilder::try_single_link(BlockPlace place, TreeParts parts) {
  if (parts.kept.size() == 1 && parts.kept[0].place.depth == place.depth) {
    return parts.kept[0];
  }
  const size_t fill = total_fill(parts);
  if (fill > max_bucket_fill && place.depth < max_bucket_depth) {
    return std::nullopt;
  }
  wire::Bytes bucket = Bucket::encode(stamp_, place, gather(parts));
  return seal_block(std::move(bucket), std::min<size_t>(fill, IndexBlock::overfull), made_);
}

std::vector<HashedEntry> NameTreeBuilder::gather(TreeParts parts) {
  std::vector<HashedEntry> entries(parts.entries.begin(), parts.entries.end());
  for (const BlockLink& link : parts.kept) {
    if (const uint8_t* block = earlier_->open(link); block != nullptr && link.place.kind == BlockKind::bucket) {
      const std::vector<HashedEntry> merged = Bucket(block).entries();
      const auto position = std::partition_point(
          entries.begin(), entries.end(), [&link](const HashedEntry& entry) { return entry.hash < link.place.prefix; });
      entries.insert(position, merged.begin(), merged.end());
    }
  }
  return entries;
}

}  // namespace trihop::resolver
