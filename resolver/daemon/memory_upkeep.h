#pragma once

#include "dht/runtime/signal.h"
#include "dht/runtime/worker.h"
#include "resolver/query/cache/block_cache.h"

namespace trihop::resolver {

/// Soon after each notice, and otherwise now and then, gives freed memory back to the system and has the cached blocks
/// put on huge pages. An import frees several times the memory that its zone goes on needing, and the allocator would
/// keep it all. It never ends: cancel it.
dht::Task<> keep_memory_tidy(dht::Clock& clock, dht::Worker& worker, const BlockCache& cache,
                             dht::Signal& much_has_changed);

}  // namespace trihop::resolver
