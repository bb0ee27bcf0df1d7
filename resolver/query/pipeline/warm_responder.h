#pragma once

#include "resolver/query/pipeline/envelope.h"
#include "resolver/query/pipeline/lookup_prefetch.h"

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

  Triage request;
  LookupHints hints;
};

/// Answers, on one query thread, whatever needs no waiting. It takes no lock and does not allocate.
class WarmResponder {
 public:
  explicit WarmResponder(ServingState& state)
      : reader_(state.reclaimer), state_(state), cookies_(state.cookie_secret) {}

  void answer(std::span<QuerySlot> batch, dht::Instant now, uint32_t unix_seconds);

  /// Answers a request of the last batch that was cold, but for which the Responder has no room.
  void reject_as_busy(QuerySlot& slot);

 private:
  void prefetch(std::span<QuerySlot> batch);
  void finish(QuerySlot& slot, dht::Instant now);
  void answer_hosted(QuerySlot& slot, const Envelope& envelope);
  void answer_from_cache(QuerySlot& slot, const Envelope& envelope, dht::Instant now);

  Reclaimer::Reader reader_;
  ServingState& state_;
  CookieMaker cookies_;
  uint32_t unix_seconds_ = 0;
  std::array<LookupPrefetch, 64> prefetches_;
  /// Serves consecutive requests of one batch that are for the same zone.
  std::optional<ZoneReader> zone_;
};

}  // namespace trihop::resolver
