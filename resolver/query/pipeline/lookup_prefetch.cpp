#include "resolver/query/pipeline/lookup_prefetch.h"

#include "resolver/zone/format/index_block.h"
#include "resolver/zone/prefetch.h"

namespace trihop::resolver {

void LookupPrefetch::start(const ZoneVersion& zone, wire::NameView name, LookupHints& hints) {
  zone_ = &zone;
  hints_ = &hints;
  names_left_ = LookupHints::capacity;
  RelativeName relative = name.wire().first(name.size() - zone.apex.size());
  for (size_t depth = depth_of(relative); depth > 0 && depth >= zone.root.names_by_depth.size(); --depth) {
    relative = parent_of(relative);
  }
  look_for(relative);
}

bool LookupPrefetch::step(const BlockCache& blocks) {
  switch (stage_) {
    case Stage::root:
      head_for(zone_->root.names, blocks);
      return true;
    case Stage::cache_slot:
      blocks.prefetch_item(digest_, hash_);
      stage_ = Stage::cache_item;
      return true;
    case Stage::cache_item:
      return open_block(blocks);
    case Stage::header:
      return read_header();
    case Stage::index_link:
      head_for(IndexBlock(block_).link_for(hash_), blocks);
      return true;
    case Stage::bucket_slot: {
      const wire::ByteView entries = Bucket(block_).candidates(hash_).bytes();
      prefetch_bytes(entries.data(), entries.size());
      stage_ = Stage::entries;
      return --names_left_ > 0;
    }
    case Stage::entries:
      return choose_next_name();
  }
  return false;
}

void LookupPrefetch::look_for(RelativeName name) {
  name_ = name;
  hash_ = hash_name(name, zone_->root.seed);
  stage_ = Stage::root;
}

void LookupPrefetch::head_for(const BlockLink& link, const BlockCache& blocks) {
  place_ = link.place;
  digest_ = link.digest;
  blocks.prefetch_slot(digest_);
  stage_ = Stage::cache_slot;
}

bool LookupPrefetch::open_block(const BlockCache& blocks) {
  const BlockCache::Peek found = blocks.peek(digest_);
  block_ = found.block;
  if (block_ == nullptr) {
    return false;
  }
  if (found.names->lacks(hash_)) {
    hints_->note_unused(hash_);
    return --names_left_ > 0 && look_for_parent();
  }
  prefetch_bytes(block_, IndexBlock::links_offset);
  stage_ = Stage::header;
  return true;
}

bool LookupPrefetch::read_header() {
  if (BlockHeader::load(block_).place != place_) {
    return false;
  }
  const BlockKind kind = place_.kind;
  if (kind == BlockKind::index) {
    prefetch_bytes(IndexBlock(block_).link_address(hash_), BlockLink::stored_size);
    stage_ = Stage::index_link;
  } else if (kind == BlockKind::bucket) {
    hints_->add(block_);
    prefetch_bytes(Bucket(block_).slot_address(hash_), 8);
    stage_ = Stage::bucket_slot;
  }
  return stage_ != Stage::header;
}

bool LookupPrefetch::choose_next_name() {
  const auto entry = Bucket(block_).find(name_, hash_);
  if (const auto alias = entry ? entry->find(wire::RrType::cname) : std::nullopt) {
    const wire::NameView target = wire::NameView::trusted(alias->records().front().rdata());
    if (target.is_subdomain_of(zone_->apex)) {
      look_for(target.wire().first(target.size() - zone_->apex.size()));
      return true;
    }
  }
  return look_for_parent();
}

bool LookupPrefetch::look_for_parent() {
  // The parent may be a cut.
  if (zone_->root.cut_count > 0 && depth_of(name_) > 1) {
    look_for(parent_of(name_));
    return true;
  }
  return false;
}

}  // namespace trihop::resolver
