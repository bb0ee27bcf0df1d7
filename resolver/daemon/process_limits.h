#pragma once

#include "dht/runtime/signal.h"
#include "dht/runtime/worker.h"

namespace trihop::resolver {

/// Raises the open-file limit as far as it may go, and turns signals that would end the process into failed writes.
/// Call it before any thread starts.
void prepare_process();

/// Gives freed memory back to the system, soon after each notice and otherwise now and then. An import frees several
/// times the memory that its zone goes on needing, and the allocator would keep it all. It never ends: cancel it.
dht::Task<> return_freed_memory(dht::Clock& clock, dht::Worker& worker, dht::Signal& much_was_freed);

}  // namespace trihop::resolver
