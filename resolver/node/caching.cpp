#include "resolver/node/caching.h"

#include "resolver/query/cache/item_kinds.h"

namespace trihop::resolver {
namespace {

/// Pushed copies get a small part of the budget.
dht::HotSpotSettings hot_spot_settings(size_t cache_bytes) {
  dht::HotSpotSettings settings;
  settings.pushed_bytes = std::min(settings.pushed_bytes, cache_bytes / 32);
  return settings;
}

}  // namespace

Caching::Forwarding::Forwarding(dht::Random& random, dht::Cluster& cluster, ServingState& serving, Responder& responder,
                                const RecursionOptions& options)
    : forwarder(cluster.messenger().clock(), random, *options.upstream, cluster.consensus().ledger.charter().secret),
      origin(cluster.messenger().clock(), options.rules, forwarder, responder, serving.zones) {}

Caching::Caching(dht::Random& random, dht::Cluster& cluster, ServingState& serving, Responder& responder,
                 RecursionOptions options, size_t cache_bytes)
    : options_(std::move(options)),
      forwarding_(options_.rules.empty() ? nullptr
                                         : std::make_unique<Forwarding>(random, cluster, serving, responder, options_)),
      cache_(serving.reclaimer, random.next()),
      memory_(serving.blocks, cache_, cache_bytes - hot_spot_settings(cache_bytes).pushed_bytes),
      blocks_(cluster.messenger().clock(), hot_spots_, serving.blocks, memory_, cluster.storage().store,
              cluster.storage().fetcher),
      answers_(cluster.messenger().clock(), hot_spots_, cache_, memory_, forwarding_ ? &forwarding_->origin : nullptr),
      hot_spots_(cluster.messenger(), cluster.overlay(), random, hot_spot_settings(cache_bytes)),
      flushes_(cluster.messenger(), cluster.consensus().roster, answers_) {
  hot_spots_.add_source(block_kind, blocks_, SharedBlocks::policy);
  hot_spots_.add_source(answer_kind, answers_, SharedAnswers::policy);
  serving.blocks.set_origin(blocks_);
  if (forwarding_) {
    const Recursor::Parts parts{serving.zones,
                                serving.policies,
                                responder,
                                cache_,
                                answers_,
                                forwarding_->origin,
                                forwarding_->forwarder.loop_detector()};
    serving.handlers.recursion = &recursor_.emplace(cluster.messenger().clock(), parts);
    serving.policies.add(Stage::access, access_);
  }
}

ForwardCounters Caching::forward_counters() const {
  return forwarding_ ? forwarding_->forwarder.counters() : ForwardCounters();
}

uint64_t Caching::loops_found() const {
  return forwarding_ ? forwarding_->forwarder.loop_detector().loops_found() : 0;
}

std::vector<dht::Address> Caching::looping_upstreams() const {
  return forwarding_ ? forwarding_->forwarder.loop_detector().looping_servers() : std::vector<dht::Address>();
}

}  // namespace trihop::resolver
