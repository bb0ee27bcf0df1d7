#include "resolver/transport/dispatcher.h"

namespace trihop::resolver {

Dispatcher::Dispatcher(size_t thread, dht::EventLoop& loop, dht::EventLoop& control, ServingState& state,
                       Responder& responder)
    : thread_(thread), loop_(loop), observer_(state.handlers.observer), warm_(state), cold_(loop, control, responder) {}

dht::Instant Dispatcher::answer(std::span<QuerySlot> batch) {
  const dht::Instant start = loop_.now();
  warm_.answer(batch, start, loop_.unix_seconds());
  uint64_t answered = 0;
  for (const QuerySlot& slot : batch) {
    if (slot.outcome == QuerySlot::Outcome::dropped) {
      counters_.ignored += 1;
      continue;
    }
    counters_.by_transport[static_cast<size_t>(slot.client.transport)] += 1;
    counters_.count_type(slot.request.query.type);
    if (slot.outcome == QuerySlot::Outcome::answered) {
      ++answered;
      counters_.warm_by_route[place_of(slot.request.route)] += 1;
      note_response(slot.client, slot.response(), slot.rcode);
    }
  }
  counters_.warm += answered;
  sampler_.note(batch, start);
  counters_.count_latency(loop_.now() - start, answered);
  return start;
}

void Dispatcher::hand_over(QuerySlot& slot, ColdLane::Callbacks callbacks) {
  if (!cold_.has_room()) {
    counters_.overloaded += 1;
    warm_.reject_as_busy(slot);
    note_response(slot.client, slot.response(), slot.rcode);
    return;
  }
  counters_.cold += 1;
  const Triage::Route route = slot.request.route;
  counters_.cold_by_route[place_of(route)] += 1;
  // A transfer that is streamed ends with no response, so its question stands in for one.
  const size_t kept = route == Triage::Route::transfer ? slot.request.query.question_end : 0;
  callbacks.on_response = [this, client = slot.client, route, start = loop_.now(),
                           question = wire::to_bytes(slot.packet.first(kept)),
                           deliver = std::move(callbacks.on_response)](wire::Bytes response) {
    if (!response.empty()) {
      counters_.count_latency(loop_.now() - start, 1);
      const wire::Rcode rcode = wire::Header::load(response.data()).rcode;
      counters_.failed_by_route[place_of(route)] += rcode == wire::Rcode::noerror ? 0 : 1;
      note_response(client, response, rcode);
    } else if (!question.empty()) {
      note_response(client, question, wire::Rcode::noerror);
    }
    deliver(std::move(response));
  };
  cold_.submit({wire::to_bytes(slot.packet), slot.client}, std::move(callbacks));
}

void Dispatcher::note_response(const DnsClient& client, wire::ByteView response, wire::Rcode rcode) {
  counters_.by_rcode[static_cast<size_t>(rcode)] += 1;
  if (observer_ != nullptr) {
    observer_->observe(thread_, client, response, rcode);
  }
}

}  // namespace trihop::resolver
