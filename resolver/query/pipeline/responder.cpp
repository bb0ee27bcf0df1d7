#include "resolver/query/pipeline/responder.h"

#include "dht/runtime/log.h"
#include "resolver/query/pipeline/exchange.h"

namespace trihop::resolver {
namespace {

constexpr Rejection data_unreachable{wire::Rcode::servfail, wire::EdeCode::no_reachable_authority,
                                     "no copy of this part of the zone can be reached"};

/// Counts a request as waiting for as long as it lives, cancelled or not.
class WaitingPlace {
 public:
  explicit WaitingPlace(size_t& waiting) : waiting_(++waiting) {}
  WaitingPlace(const WaitingPlace&) = delete;
  ~WaitingPlace() { --waiting_; }

  bool is_too_many() const { return waiting_ > Responder::max_waiting; }

 private:
  size_t& waiting_;
};

}  // namespace

struct Responder::Draft {
  /// Without OPT. Empty if `status` is all there is to say.
  wire::Bytes message;
  Rejection status = data_unreachable;
  Ending ending = Ending::settled;
  wire::Name open_name;

  wire::Bytes seal(Exchange& exchange) {
    return message.empty() ? exchange.seal(status) : exchange.seal(std::move(message), status);
  }
};

Responder::Responder(dht::Clock& clock, ServingState& state)
    : clock_(clock), state_(state), cookies_(state.cookie_secret) {}

dht::Task<wire::Bytes> Responder::respond(DnsRequest request, ReplySink* sink) {
  Exchange exchange(clock_, state_, cookies_, std::move(request), sink);
  const Triage& triage = exchange.triage();
  if (triage.route == Triage::Route::drop) {
    co_return wire::Bytes();
  }
  if (exchange.rejection()) {
    co_return exchange.seal(*exchange.rejection());
  }
  if (triage.route == Triage::Route::ruled) {
    co_return exchange.seal_ruling();
  }
  if (triage.route == Triage::Route::hosted) {
    Draft draft = co_await draft_hosted(exchange);
    if (!triage.recurses_after(draft.ending)) {
      co_return draft.seal(exchange);
    }
  } else if (triage.route != Triage::Route::recursion) {
    co_return co_await pass_to_handler(exchange);
  }
  co_return co_await recurse(exchange);
}

dht::Task<std::optional<HostedAnswer>> Responder::ask_hosted(wire::Question question, bool dnssec_ok) {
  const HostedZone* zone = state_.zones.zone_for(wire::lower_case(question.name), question.type);
  if (zone == nullptr || zone->leaves_to_parent(question.name, question.type)) {
    co_return std::nullopt;
  }
  wire::Message query = wire::Message::query(question.name, question.type);
  query.edns = wire::Edns{.dnssec_ok = dnssec_ok};
  Exchange exchange(clock_, state_, cookies_, {query.to_wire(), {.transport = Transport::tcp, .is_this_node = true}},
                    nullptr);
  Draft draft;
  if (exchange.triage().route == Triage::Route::hosted) {
    draft = co_await draft_hosted(exchange);
  } else {
    draft.status = exchange.triage().ruling.status.value_or(Rejection{wire::Rcode::notimp});
  }
  auto message = wire::Message::parse(draft.seal(exchange));
  co_return HostedAnswer{std::move(message).value_or(query.response(wire::Rcode::servfail)), draft.ending,
                         std::move(draft.open_name)};
}

dht::Task<Responder::Draft> Responder::draft_hosted(const Exchange& exchange) {
  // The copy pins the version, and the set pins its blocks, whatever happens to the directory and the cache meanwhile.
  const ZoneVersion version = exchange.triage().zone->version;
  BlockSet blocks(clock_, state_.blocks, version.apex);
  const WaitingPlace place(waiting_for_blocks_);
  dht::Instant deadline = clock_.now() + block_deadline;
  scratch_.resize(std::max(scratch_.size(), exchange.room()));
  Draft draft;
  if (place.is_too_many()) {
    draft.status = too_busy;
    co_return draft;
  }
  // After a failed fetch it tries once more, because some blocks are asked for on the chance that they matter.
  bool may_fetch = true;
  while (true) {
    ZoneReader zone(version, blocks);
    const HostedResponse response =
        write_hosted_response(exchange.triage(), zone, state_.zones, std::span(scratch_).first(exchange.room()));
    const AnswerOutcome& outcome = response.outcome;
    if (outcome.completeness != Completeness::needs_blocks) {
      draft = {wire::to_bytes({scratch_.data(), response.size}), {response.rcode}, outcome.ending};
      draft.open_name = outcome.ending == Ending::settled ? wire::Name() : wire::Name(outcome.open_name());
      deadline = std::min(deadline, clock_.now() + extras_deadline);
    }
    if (outcome.completeness == Completeness::complete || !may_fetch) {
      co_return draft;
    }
    may_fetch = co_await fetch(blocks, deadline);
  }
}

dht::Task<bool> Responder::fetch(BlockSet& blocks, dht::Instant deadline) {
  wire::Result<> outcome = wire::failure("the fetch took too long");
  dht::Scope scope(clock_);
  scope.spawn_into(outcome, blocks.read_wanted());
  if (!scope.empty()) {
    co_await scope.task_ended().wait_until(deadline);
  }
  if (!outcome) {
    dht::log::debug("a query lacks a block: {}", outcome.error());
  }
  co_return outcome.has_value();
}

dht::Task<wire::Bytes> Responder::recurse(Exchange& exchange) {
  const WaitingPlace place(waiting_for_recursion_);
  if (place.is_too_many()) {
    co_return exchange.seal(too_busy);
  }
  wire::Message response = co_await state_.handlers.recursion->resolve(exchange.request(), exchange.triage().query);
  co_return exchange.seal(std::move(response));
}

dht::Task<wire::Bytes> Responder::pass_to_handler(Exchange& exchange) {
  const WaitingPlace place(waiting_for_handlers_);
  if (place.is_too_many()) {
    co_return exchange.seal(too_busy);
  }
  const auto message = wire::Message::parse(exchange.request().packet);
  if (!message) {
    co_return exchange.seal(Rejection{wire::Rcode::formerr});
  }
  const Triage::Route route = exchange.triage().route;
  std::optional<wire::Message> last;
  if (route == Triage::Route::transfer) {
    last = co_await state_.handlers.transfer->transfer(exchange.request(), *message, exchange);
  } else {
    MessageHandler* handler = route == Triage::Route::update ? state_.handlers.update : state_.handlers.notify;
    last = co_await handler->handle(exchange.request(), *message);
  }
  wire::Bytes unsent = exchange.take_unsent();
  co_return unsent.empty() && last ? exchange.seal(std::move(*last)) : std::move(unsent);
}

}  // namespace trihop::resolver
