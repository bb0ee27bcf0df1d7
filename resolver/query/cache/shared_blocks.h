#pragma once

#include "dht/hot_spots/hot_spots.h"
#include "dht/store/block_store.h"
#include "resolver/query/cache/memory_share.h"

namespace trihop::resolver {

/// Gets the blocks that the block cache lacks by way of other nodes' caches, and lends them this node's. Whatever that
/// quick way does not find, the reader of last resort looks for.
class SharedBlocks final : public dht::BlockReader, public dht::ItemSource {
 public:
  static constexpr dht::LookupPolicy policy{.time_limit = std::chrono::milliseconds(500)};

  SharedBlocks(dht::Clock& clock, dht::HotSpots& hot_spots, BlockCache& cache, MemoryShare& memory,
               dht::BlockStore& store, dht::BlockReader& last_resort)
      : clock_(clock),
        hot_spots_(hot_spots),
        cache_(cache),
        memory_(memory),
        store_(store),
        last_resort_(last_resort) {}

  static dht::Item item_for(const dht::BlockRef& ref);

  dht::Task<dht::Result<dht::SharedBytes>> read(dht::BlockRef ref) override;

 private:
  std::optional<dht::Copy> cached(const dht::Item& item, Purpose purpose) override;
  bool is_sound(const dht::Item& item, const dht::Copy& copy) const override;
  void keep(const dht::Item& item, const dht::Copy& copy) override;
  bool can_produce(const dht::Item& item) const override;
  dht::Task<std::optional<dht::Copy>> produce(dht::Item item) override;

  std::optional<dht::Copy> copy_of(dht::SharedBytes content) const;

  dht::Clock& clock_;
  dht::HotSpots& hot_spots_;
  BlockCache& cache_;
  MemoryShare& memory_;
  dht::BlockStore& store_;
  dht::BlockReader& last_resort_;
};

}  // namespace trihop::resolver
