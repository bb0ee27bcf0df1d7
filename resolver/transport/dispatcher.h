#pragma once

#include "resolver/query/pipeline/warm_responder.h"
#include "resolver/transport/cold_lane.h"
#include "resolver/transport/name_sampler.h"
#include "resolver/transport/query_counts.h"

namespace trihop::resolver {

/// Where a query thread's sockets bring their requests, whatever the transport. It answers the warm ones, hands over
/// the cold ones, and keeps the thread's counters.
class Dispatcher {
 public:
  Dispatcher(size_t thread, dht::EventLoop& loop, dht::EventLoop& control, ServingState& state, Responder& responder);

  /// Sets each slot's outcome, and returns the time at which it began.
  dht::Instant answer(std::span<QuerySlot> batch);

  /// For a cold slot of the last batch. If there is no room for it, the slot is answered with SERVFAIL instead.
  void hand_over(QuerySlot& slot, ColdLane::Callbacks callbacks);

  QueryCounters& counters() { return counters_; }
  NameSampler& sampler() { return sampler_; }

 private:
  void note_response(const DnsClient& client, wire::ByteView response, wire::Rcode rcode);

  size_t thread_;
  dht::EventLoop& loop_;
  QueryObserver* observer_;
  WarmResponder warm_;
  QueryCounters counters_;
  NameSampler sampler_;
  ColdLane cold_;
};

}  // namespace trihop::resolver
