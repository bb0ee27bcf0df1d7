#include "resolver/serving/warm_responder.h"

namespace trihop::resolver {
namespace {

void prefetch_entries(const QuerySlot& slot) {
  constexpr size_t cache_line_size = 64;
  if (slot.bucket) {
    const wire::ByteView entries = slot.bucket->candidates(slot.name_hash).bytes();
    const size_t size = std::min(entries.size(), 3 * cache_line_size);
    for (size_t offset = 0; offset < size; offset += cache_line_size) {
      __builtin_prefetch(entries.data() + offset);
    }
    __builtin_prefetch(entries.data() + size - 1);
  }
}

void seal_slot(QuerySlot& slot, const Envelope& envelope, size_t size, const Rejection& status) {
  slot.outcome = QuerySlot::Outcome::answered;
  slot.rcode = status.rcode;
  slot.response_size = envelope.seal(slot.buffer, size, status);
}

void reject_slot(QuerySlot& slot, const Envelope& envelope, const Rejection& rejection) {
  seal_slot(slot, envelope, write_rejection(slot.request, rejection.rcode, {slot.buffer, envelope.room()}), rejection);
}

}  // namespace

void WarmResponder::answer(std::span<QuerySlot> batch, dht::Instant now, uint32_t unix_seconds) {
  unix_seconds_ = unix_seconds;
  const Reclaimer::Section section(reader_);
  for (QuerySlot& slot : batch) {
    locate(slot);
  }
  for (const QuerySlot& slot : batch) {
    prefetch_entries(slot);
  }
  for (QuerySlot& slot : batch) {
    finish(slot, now);
  }
}

void WarmResponder::reject_as_busy(QuerySlot& slot) {
  reject_slot(slot, Envelope(slot.request, state_.nsid, cookies_, unix_seconds_), too_busy);
}

void WarmResponder::locate(QuerySlot& slot) {
  slot.request.sort(slot.packet, slot.client, state_);
  slot.bucket.reset();
  if (slot.request.route != Triage::Route::hosted) {
    return;
  }
  const ZoneVersion& version = slot.request.zone->version;
  ZoneReader& zone = slot.zone.emplace(version, state_.blocks);
  slot.name_hash = hash_name(zone.relative(slot.request.name), version.root.seed);
  slot.bucket = zone.find_bucket(slot.name_hash);
  if (slot.bucket) {
    __builtin_prefetch(slot.bucket->slot_address(slot.name_hash));
  } else {
    // The answer may turn out not to need that bucket, so the miss must not count against it.
    slot.zone.emplace(version, state_.blocks);
  }
}

void WarmResponder::finish(QuerySlot& slot, dht::Instant now) {
  const Triage& request = slot.request;
  if (request.route == Triage::Route::drop) {
    slot.outcome = QuerySlot::Outcome::dropped;
    return;
  }
  const Envelope envelope(request, state_.nsid, cookies_, unix_seconds_);
  slot.outcome = QuerySlot::Outcome::cold;
  slot.client_is_trusted = request.may_recurse || envelope.client_is_proven();
  slot.wildcard_zone = 0;
  if (request.query.tsig_offset != 0) {
    return;
  }
  if (request.route == Triage::Route::hosted) {
    answer_hosted(slot, envelope);
  } else if (request.route == Triage::Route::recursion) {
    answer_from_cache(slot, envelope, now);
  } else if (request.route == Triage::Route::reject) {
    reject_slot(slot, envelope, envelope.rejection());
  }
}

void WarmResponder::answer_hosted(QuerySlot& slot, const Envelope& envelope) {
  const HostedResponse response =
      write_hosted_response(slot.request, *slot.zone, state_.zones, {slot.buffer, envelope.room()});
  slot.wildcard_zone = response.outcome.used_wildcard ? slot.request.zone->hash : 0;
  if (response.outcome.completeness == Completeness::complete &&
      !slot.request.recurses_after(response.outcome.ending)) {
    seal_slot(slot, envelope, response.size, {response.rcode});
  }
}

void WarmResponder::answer_from_cache(QuerySlot& slot, const Envelope& envelope, dht::Instant now) {
  const size_t size = state_.handlers.recursion->answer_from_cache(slot.request.query, slot.request.name, now,
                                                                   {slot.buffer, envelope.room()});
  if (size > 0) {
    seal_slot(slot, envelope, size, {wire::Header::load(slot.buffer).rcode});
  }
}

}  // namespace trihop::resolver
