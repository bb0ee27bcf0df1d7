#pragma once

#include <atomic>
#include <list>

#include "dht/hot_spots/item.h"
#include "resolver/query/recursion/forward/relevance.h"
#include "wire/query.h"

namespace trihop::resolver {

/// The TTL of an answer that is served past its time (RFC 8767 4).
inline constexpr uint32_t stale_ttl = 30;

/// A response from keep_relevant, in wire form and with its TTLs as they were when it was made. Once it is in the
/// cache, query threads read it, and only its atomics and what is marked as the control thread's may change.
struct CachedAnswer {
  uint64_t hash = 0;
  OutsideQuestion question;
  dht::Copy copy;

  /// A query from then on shows that the answer is still in demand, and has it refreshed before it expires.
  dht::Instant refresh_from;

  AliasChain aliases;
  bool is_failure = false;

  /// A failure that may be this node's alone, and so is not given to others.
  bool is_private = false;

  /// Uses since eviction last looked, up to a few.
  mutable std::atomic<uint8_t> uses = 0;
  mutable std::atomic<bool> refresh_claimed = false;

  // The control thread's.
  bool on_probation = true;
  std::list<CachedAnswer*>::iterator place_in_queue;

  /// No other attempt to renew it starts before then.
  dht::Instant retry_at;

  /// The same for asking the upstream. A home's own lookup leads to that, so one time would not do for both.
  dht::Instant refetch_at;

  /// An attempt has failed, so until then nobody waits for the next.
  dht::Instant stale_until;

  /// Null unless the copy holds a well-formed response to the question.
  static std::unique_ptr<CachedAnswer> make(const OutsideQuestion& question, const dht::Copy& copy);

  bool is_fresh(dht::Instant now) const { return now < copy.expiry(); }
  void note_use() const;
  size_t memory() const;

  /// Whether the question's name, or an alias's target, is at or below this one.
  bool touches(wire::NameView name) const;

  /// Writes the response to a query for this question, all but its OPT record, and returns its size. If it does not
  /// fit, it writes the question with TC. It does not allocate.
  size_t write(const wire::Query& query, dht::Instant now, std::span<uint8_t> buffer) const;
};

/// The response in a sound copy, with its TTLs counted down; or with those of a stale answer, and marked as one.
wire::Message read_answer(const dht::Copy& copy, dht::Instant now);

/// Whether the client has said that it understands the AD bit (RFC 6840 5.8).
inline bool takes_authentic_data(const wire::Query& query) {
  return query.dnssec_ok || query.header.ad;
}

}  // namespace trihop::resolver
