#pragma once

#include "dht/cluster/cluster.h"
#include "resolver/query/cache/flush_service.h"
#include "resolver/query/cache/shared_blocks.h"
#include "resolver/query/policy/recursion_access/recursion_access.h"
#include "resolver/query/recursion/recursor.h"

namespace trihop::resolver {

/// The parts by which one node shares in caching blocks and outside answers, put together. It plugs itself into
/// `serving`, and must last as long as that is used.
class Caching {
 public:
  Caching(dht::Random& random, dht::Cluster& cluster, ServingState& serving, Responder& responder,
          RecursionOptions options, size_t cache_bytes);

  dht::HotSpots& hot_spots() { return hot_spots_; }
  FlushService& flushes() { return flushes_; }

  const AnswerCache::Usage& usage() const { return cache_.usage(); }
  const AnswerCounters& answer_counters() const { return answers_.counters(); }
  ForwardCounters forward_counters() const;
  uint64_t loops_found() const;
  std::vector<dht::Address> looping_upstreams() const;

 private:
  /// What only a node with upstreams has.
  struct Forwarding {
    Forwarding(dht::Random& random, dht::Cluster& cluster, ServingState& serving, Responder& responder,
               const RecursionOptions& options);

    Forwarder forwarder;
    OutsideOrigin origin;
  };

  RecursionOptions options_;
  RecursionAccess access_{options_.clients};
  std::unique_ptr<Forwarding> forwarding_;
  AnswerCache cache_;
  MemoryShare memory_;
  SharedBlocks blocks_;
  SharedAnswers answers_;
  dht::HotSpots hot_spots_;
  FlushService flushes_;
  std::optional<Recursor> recursor_;
};

}  // namespace trihop::resolver
