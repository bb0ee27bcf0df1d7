#pragma once

#include "resolver/query/cache/block_cache.h"

namespace trihop::resolver {

/// Runs ahead of one query, bringing what its answer will read into the processor's caches.
///
/// A lookup in a large zone is a chain of reads that each depend on the one before, and most of them miss. A step does
/// one such read, and prefetches for the next. When a batch takes its steps in turns, its misses overlap. What it
/// finds is noted, so that the answer need not walk the indexes again.
class LookupPrefetch {
 public:
  /// `name` is in lower case. All three must last until the steps are over.
  void start(const ZoneVersion& zone, wire::NameView name, LookupHints& hints);

  /// Inside a Reclaimer::Section. False when there is no more to do.
  bool step(const BlockCache& blocks);

 private:
  /// What the next step reads.
  enum class Stage : uint8_t { root, cache_slot, cache_item, header, index_link, bucket_slot, entries };

  void look_for(RelativeName name);
  void head_for(const BlockLink& link, const BlockCache& blocks);
  bool open_block(const BlockCache& blocks);
  bool read_header();
  bool choose_next_name();
  bool look_for_parent();

  const ZoneVersion* zone_ = nullptr;
  LookupHints* hints_ = nullptr;
  Stage stage_ = Stage::root;
  uint8_t names_left_ = 0;
  RelativeName name_;
  uint64_t hash_ = 0;
  const uint8_t* block_ = nullptr;
  BlockPlace place_;
  dht::Digest digest_;
};

}  // namespace trihop::resolver
