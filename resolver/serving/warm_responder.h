#pragma once

#include "resolver/serving/envelope.h"

namespace trihop::resolver {

/// One request of a batch, and what became of it.
struct QuerySlot {
  enum class Outcome : uint8_t { answered, dropped, cold };

  // Set by the caller. The buffer holds the largest message of the client's transport.
  wire::ByteView packet;
  DnsClient client;
  uint8_t* buffer = nullptr;

  // Set by WarmResponder. A cold request is for the Responder.
  Outcome outcome = Outcome::dropped;
  wire::Rcode rcode = wire::Rcode::noerror;
  /// The client has shown a valid cookie, or may recurse.
  bool client_is_trusted = false;
  /// Stands for the zone if a wildcard gave the answer; otherwise 0.
  uint64_t wildcard_zone = 0;
  size_t response_size = 0;

  wire::ByteView response() const { return {buffer, response_size}; }

  // What one stage leaves for the next.
  std::optional<ZoneReader> zone;
  std::optional<Bucket> bucket;
  uint64_t name_hash = 0;
  Triage request;
};

/// Answers, on one query thread, whatever needs no waiting. It takes no lock and does not allocate.
///
/// A lookup in a large zone misses the processor's caches twice, at the bucket's table and at the name's entry. A batch
/// therefore goes through in stages, each of which prefetches for the next, so that its misses overlap.
class WarmResponder {
 public:
  explicit WarmResponder(ServingState& state)
      : reader_(state.reclaimer), state_(state), cookies_(state.cookie_secret) {}

  void answer(std::span<QuerySlot> batch, dht::Instant now, uint32_t unix_seconds);

  /// Answers a request of the last batch that was cold, but for which the Responder has no room.
  void reject_as_busy(QuerySlot& slot);

 private:
  void locate(QuerySlot& slot);
  void finish(QuerySlot& slot, dht::Instant now);
  void answer_hosted(QuerySlot& slot, const Envelope& envelope);
  void answer_from_cache(QuerySlot& slot, const Envelope& envelope, dht::Instant now);

  Reclaimer::Reader reader_;
  ServingState& state_;
  CookieMaker cookies_;
  uint32_t unix_seconds_ = 0;
};

}  // namespace trihop::resolver
