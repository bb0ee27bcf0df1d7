#include "resolver/query/cache/block_cache.h"

#include "resolver/zone/links.h"

namespace trihop::resolver {
namespace {

/// The content, and what the filter, the table, the clock and the allocator add to it.
size_t memory_for(const dht::SharedBytes& content) {
  return content->capacity() + sizeof(NameFilter) + 320;
}

}  // namespace

BlockCache::Cached::Cached(const dht::Block& block)
    : hash(std::hash<dht::Digest>()(block.ref.digest)),
      digest(block.ref.digest),
      start(block.content->data()),
      names(start),
      content(block.content) {}

BlockCache::BlockCache(dht::Clock& clock, Reclaimer& reclaimer, dht::BlockReader& origin, size_t budget_bytes)
    : blocks_(reclaimer), clock_(clock), origin_(&origin), usage_{.budget = budget_bytes}, fetchers_(clock) {}

dht::Task<wire::Result<dht::SharedBytes>> BlockCache::read(dht::BlockRef ref) {
  if (dht::SharedBytes content = content_of(ref.digest)) {
    co_return content;
  }
  if (fetches_.size() >= max_fetches && !fetches_.contains(ref.digest)) {
    co_return wire::failure("{} blocks are already being fetched", max_fetches);
  }
  const auto [place, is_new] = fetches_.try_emplace(ref.digest, clock_);
  const Fetch outcome = place->second;
  if (is_new) {
    fetchers_.spawn(fetch(ref, outcome));
  }
  co_return co_await outcome.get();
}

dht::Task<> BlockCache::fetch(dht::BlockRef ref, Fetch outcome) {
  ++usage_.fetches;
  const auto content = co_await origin_->read(ref);
  fetches_.erase(ref.digest);
  const auto kept = content.and_then([this, &ref](const dht::SharedBytes& bytes) { return insert({ref, bytes}); });
  outcome.set(kept.map([&content] { return *content; }));
}

dht::SharedBytes BlockCache::content_of(const dht::Digest& digest) const {
  const Cached* cached = use(digest);
  return cached != nullptr ? cached->content : nullptr;
}

wire::Result<> BlockCache::insert(const dht::Block& block) {
  return check_block(block.ref, *block.content).map([this, &block] { keep(block); });
}

void BlockCache::insert_built(std::span<const dht::Block> blocks) {
  for (const dht::Block& block : blocks) {
    keep(block);
  }
}

void BlockCache::erase(const dht::Digest& digest) {
  if (Cached* cached = look_up(digest)) {
    drop(*cached);
  }
}

void BlockCache::set_budget(size_t bytes) {
  usage_.budget = bytes;
  shrink_to(bytes);
}

void BlockCache::for_each(const std::function<void(dht::ByteView)>& visit) const {
  for (const Cached* cached : clock_face_) {
    visit(*cached->content);
  }
}

void BlockCache::prefetch_item(const dht::Digest& digest, uint64_t name_hash) const {
  const uint64_t hash = std::hash<dht::Digest>()(digest);
  blocks_.prefetch_item(hash);
  blocks_.prefetch_item(hash, offsetof(Cached, names) + NameFilter::offset_for(name_hash));
}

BlockCache::Peek BlockCache::peek(const dht::Digest& digest) const {
  const Cached* cached = use(digest);
  return cached != nullptr ? Peek{cached->start, &cached->names} : Peek();
}

BlockCache::Cached* BlockCache::look_up(const dht::Digest& digest) const {
  return blocks_.find(std::hash<dht::Digest>()(digest), [&digest](const Cached& cached) {
    return std::memcmp(cached.digest.bytes.data(), digest.bytes.data(), digest.bytes.size()) == 0;
  });
}

BlockCache::Cached* BlockCache::use(const dht::Digest& digest) const {
  Cached* cached = look_up(digest);
  // Testing first keeps a popular block's cache line shared between cores.
  if (cached != nullptr && !cached->used.load(std::memory_order_relaxed)) {
    cached->used.store(true, std::memory_order_relaxed);
  }
  return cached;
}

void BlockCache::keep(const dht::Block& block) {
  const size_t memory = memory_for(block.content);
  if (memory > usage_.budget || look_up(block.ref.digest) != nullptr) {
    return;
  }
  shrink_to(usage_.budget - memory);
  auto cached = std::make_unique<Cached>(block);
  cached->place_on_clock = clock_face_.insert(clock_face_.end(), cached.get());
  blocks_.insert(std::move(cached));
  ++usage_.blocks;
  usage_.bytes += memory;
}

void BlockCache::drop(Cached& cached) {
  --usage_.blocks;
  usage_.bytes -= memory_for(cached.content);
  clock_face_.erase(cached.place_on_clock);
  blocks_.erase(cached);
}

void BlockCache::shrink_to(size_t bytes) {
  // Query threads may set the marks again as fast as they are cleared, so the hand spares blocks for one turn only.
  for (size_t spared = 0; usage_.bytes > bytes;) {
    Cached& cached = *clock_face_.front();
    if (cached.used.load(std::memory_order_relaxed) && spared++ < clock_face_.size()) {
      cached.used.store(false, std::memory_order_relaxed);
      clock_face_.splice(clock_face_.end(), clock_face_, cached.place_on_clock);
    } else {
      ++usage_.evictions;
      drop(cached);
    }
  }
}

}  // namespace trihop::resolver
