#pragma once

#include "resolver/node/node.h"

namespace trihop::resolver {

/// Reads the node's own share of the zones' current versions into its cache, for as long as that evicts nothing. A node
/// answers from its first moment, but a query that waits for the disk costs many times as much as one that does not.
dht::Task<> preload_cache(Node& node);

}  // namespace trihop::resolver
