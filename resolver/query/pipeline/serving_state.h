#pragma once

#include "resolver/query/cache/block_cache.h"
#include "resolver/query/cache/zone_directory.h"
#include "resolver/query/pipeline/cookies.h"
#include "resolver/query/pipeline/handlers.h"
#include "resolver/query/policy/policy.h"

namespace trihop::resolver {

/// With more, the longest question and all our options might not fit the smallest UDP message.
inline constexpr size_t max_nsid_size = 128;

/// What the control thread and the query threads share. It must outlive the Responder and the listeners.
struct ServingState {
  /// `origin` reads blocks from this node's disk or from its peers.
  ServingState(dht::Clock& clock, dht::BlockReader& origin, size_t cache_bytes)
      : reclaimer(clock), zones(reclaimer), blocks(clock, reclaimer, origin, cache_bytes) {}

  Reclaimer reclaimer;
  ZoneDirectory zones;
  BlockCache blocks;
  CookieSecret cookie_secret;

  // Set these before the listeners start.
  Handlers handlers;
  Policies policies;
  /// What this node calls itself to clients that ask (RFC 5001); nothing if empty.
  std::string nsid;
};

}  // namespace trihop::resolver
