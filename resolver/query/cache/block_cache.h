#pragma once

#include <list>
#include <map>

#include "dht/runtime/future.h"
#include "dht/runtime/scope.h"
#include "resolver/query/cache/name_filter.h"
#include "resolver/query/cache/published_table.h"
#include "resolver/zone/block_set.h"

namespace trihop::resolver {

/// The blocks that this node has in memory, all checked and ready to be read in place. It stays within its budget by
/// evicting those that were not used since the hand of a clock last passed; with a budget of 0 it keeps nothing.
///
/// Query threads may call open(), peek() and the prefetches, inside a Reclaimer::Section. All else is for the control
/// thread.
class BlockCache final : public CheckedBlockReader, public BlockSource {
 public:
  /// Reads from the origin that may be under way at once; past this many, a read fails at once.
  static constexpr size_t max_fetches = 4096;

  struct Usage {
    size_t blocks = 0;
    size_t bytes = 0;
    size_t budget = 0;
    uint64_t fetches = 0;
    uint64_t evictions = 0;
  };

  BlockCache(dht::Clock& clock, Reclaimer& reclaimer, dht::BlockReader& origin, size_t budget_bytes);

  /// From memory if it can, else from the origin, once however many callers wait.
  dht::Task<wire::Result<dht::SharedBytes>> read(dht::BlockRef ref) override;

  /// Null if it is not in memory.
  dht::SharedBytes content_of(const dht::Digest& digest) const;

  /// Checks and keeps a block from elsewhere. The caller has checked its digest.
  wire::Result<> insert(const dht::Block& block);

  /// Keeps blocks that this process has just built, and which therefore need no check.
  void insert_built(std::span<const dht::Block> blocks);

  /// Drops a block that will not be wanted again.
  void erase(const dht::Digest& digest);

  /// For an origin that itself needs the cache.
  void set_origin(dht::BlockReader& origin) { origin_ = &origin; }

  void set_budget(size_t bytes);
  const Usage& usage() const { return usage_; }

  void for_each(const std::function<void(dht::ByteView content)>& visit) const;

  /// Both are null if the block is not in memory.
  struct Peek {
    const uint8_t* block = nullptr;
    const NameFilter* names = nullptr;
  };

  /// Finding a block in three steps, for LookupPrefetch.
  void prefetch_slot(const dht::Digest& digest) const { blocks_.prefetch_slot(std::hash<dht::Digest>()(digest)); }
  void prefetch_item(const dht::Digest& digest, uint64_t name_hash) const;
  Peek peek(const dht::Digest& digest) const;

 private:
  /// What query threads read comes first: one cache line, and then the filter.
  struct alignas(64) Cached {
    explicit Cached(const dht::Block& block);

    uint64_t hash;
    dht::Digest digest;
    const uint8_t* start;
    std::atomic<bool> used = false;
    NameFilter names;
    dht::SharedBytes content;
    std::list<Cached*>::iterator place_on_clock;
  };
  using Fetch = dht::Future<wire::Result<dht::SharedBytes>>;

  const uint8_t* find(const BlockLink& link) override { return peek(link.digest).block; }
  Cached* look_up(const dht::Digest& digest) const;
  Cached* use(const dht::Digest& digest) const;
  void keep(const dht::Block& block);
  void drop(Cached& cached);
  void shrink_to(size_t bytes);
  dht::Task<> fetch(dht::BlockRef ref, Fetch outcome);

  PublishedTable<Cached> blocks_;
  dht::Clock& clock_;
  dht::BlockReader* origin_;
  /// The hand points at the front.
  std::list<Cached*> clock_face_;
  Usage usage_;
  std::map<dht::Digest, Fetch> fetches_;
  dht::Scope fetchers_;
};

}  // namespace trihop::resolver
