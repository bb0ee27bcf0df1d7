#include "resolver/query/pipeline/warm_responder.h"

namespace trihop::resolver {
namespace {

void seal_slot(QuerySlot& slot, const Envelope& envelope, size_t size, const Rejection& status) {
  slot.outcome = QuerySlot::Outcome::answered;
  slot.rcode = status.rcode;
  slot.response_size = envelope.seal(slot.buffer, size, status);
}

}  // namespace

void WarmResponder::answer(std::span<QuerySlot> batch, dht::Instant now, uint32_t unix_seconds) {
  unix_seconds_ = unix_seconds;
  const Reclaimer::Section section(reader_);
  for (QuerySlot& slot : batch) {
    slot.request.sort(slot.packet, slot.client, state_);
    slot.hints.clear();
  }
  if (batch.size() > 1) {
    prefetch(batch);
  }
  for (QuerySlot& slot : batch) {
    finish(slot, now);
  }
  zone_.reset();
}

void WarmResponder::reject_as_busy(QuerySlot& slot) {
  const Envelope envelope(slot.request, state_.nsid, cookies_, unix_seconds_);
  seal_slot(slot, envelope, write_rejection(slot.request, too_busy.rcode, {slot.buffer, envelope.room()}), too_busy);
}

void WarmResponder::prefetch(std::span<QuerySlot> batch) {
  size_t running = 0;
  for (QuerySlot& slot : batch) {
    if (slot.request.route == Triage::Route::hosted && running < prefetches_.size()) {
      prefetches_[running++].start(slot.request.zone->version, slot.request.name, slot.hints);
    }
  }
  while (running > 0) {
    for (size_t place = 0; place < running;) {
      if (prefetches_[place].step(state_.blocks)) {
        ++place;
      } else {
        prefetches_[place] = prefetches_[--running];
      }
    }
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
  slot.client_is_trusted = request.ruling.may_recurse || envelope.client_is_proven();
  slot.wildcard_zone = 0;
  if (request.query.tsig_offset != 0) {
    return;
  }
  if (request.route == Triage::Route::hosted) {
    answer_hosted(slot, envelope);
  } else if (request.route == Triage::Route::recursion) {
    answer_from_cache(slot, envelope, now);
  } else if (request.route == Triage::Route::ruled) {
    const Rejection status = envelope.rejection();
    seal_slot(slot, envelope, write_ruling(request, status.rcode, {slot.buffer, envelope.room()}), status);
  }
}

void WarmResponder::answer_hosted(QuerySlot& slot, const Envelope& envelope) {
  if (!zone_ || &zone_->version() != &slot.request.zone->version) {
    zone_.emplace(slot.request.zone->version, state_.blocks);
  }
  zone_->start_over(slot.hints);
  const HostedResponse response =
      write_hosted_response(slot.request, *zone_, state_.zones, {slot.buffer, envelope.room()});
  slot.wildcard_zone = response.outcome.used_wildcard ? slot.request.zone->hash : 0;
  if (response.outcome.completeness == Completeness::complete &&
      !slot.request.recurses_after(response.outcome.ending)) {
    seal_slot(slot, envelope, response.size, {response.rcode});
  }
}

void WarmResponder::answer_from_cache(QuerySlot& slot, const Envelope& envelope, dht::Instant now) {
  const size_t size = state_.handlers.recursion->answer_from_cache(
      slot.client.address, slot.request.query, slot.request.name, now, {slot.buffer, envelope.room()});
  if (size > 0) {
    seal_slot(slot, envelope, size, {wire::Header::load(slot.buffer).rcode});
  }
}

}  // namespace trihop::resolver
