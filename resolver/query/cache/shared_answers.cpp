#include "resolver/query/cache/shared_answers.h"

#include "resolver/query/cache/item_kinds.h"

namespace trihop::resolver {
namespace {

std::optional<OutsideQuestion> question_named(const dht::Item& item) {
  return dht::decode<OutsideQuestion>(item.name);
}

bool is_servfail(const dht::Copy& copy) {
  return wire::Header::load(copy.content->data()).rcode == wire::Rcode::servfail;
}

dht::SharedBytes to_content(const wire::Message& response) {
  wire::Bytes bytes = response.to_wire();
  bytes.shrink_to_fit();
  return dht::share(std::move(bytes));
}

}  // namespace

wire::Message failure_response(const OutsideQuestion& question, wire::EdeCode code, std::string_view why) {
  wire::Message response = wire::Message::query(question.name, question.type).response(wire::Rcode::servfail);
  response.edns.emplace().add_error(code, why);
  return response;
}

SharedAnswers::SharedAnswers(dht::Clock& clock, dht::HotSpots& hot_spots, AnswerCache& cache, MemoryShare& memory,
                             AnswerOrigin* origin)
    : clock_(clock), hot_spots_(hot_spots), cache_(cache), memory_(memory), origin_(origin), work_(clock) {}

dht::Item SharedAnswers::item_for(const OutsideQuestion& question) {
  return {answer_kind, dht::Key::of(question.name.wire()), dht::encode(question)};
}

dht::Task<wire::Message> SharedAnswers::get(OutsideQuestion question) {
  if (CachedAnswer* answer = cache_.find(question); answer != nullptr && answer->is_fresh(clock_.now())) {
    answer->note_use();
    wire::Message response = read_answer(answer->copy, clock_.now());
    if (clock_.now() >= answer->refresh_from && clock_.now() >= answer->retry_at) {
      answer->retry_at = answer->copy.expiry();
      ++counters_.refreshes;
      start(lookups_, &SharedAnswers::look_up, question);
    }
    co_return response;
  }
  ++counters_.misses;
  const Outcome outcome = co_await await_or_serve_stale(lookups_, &SharedAnswers::look_up, question);
  counters_.stale_answers += outcome.copy.stale ? 1 : 0;
  co_return read_answer(outcome.copy, clock_.now());
}

size_t SharedAnswers::flush(const wire::Name& name) {
  flushes_.note(name, clock_.now());
  // Work that is under way ends for those who already wait, but nobody else may join it.
  lookups_.by_question.clear();
  fetches_.by_question.clear();
  hot_spots_.forget(answer_kind);
  const size_t erased = cache_.erase_under(name);
  memory_.rebalance();
  return erased;
}

std::optional<dht::Copy> SharedAnswers::cached(const dht::Item& item, Purpose purpose) {
  const std::optional<OutsideQuestion> question = question_named(item);
  const CachedAnswer* answer = question ? cache_.find(*question) : nullptr;
  if (answer == nullptr || !answer->is_fresh(clock_.now()) || answer->is_private) {
    return std::nullopt;
  }
  if (purpose == Purpose::demand) {
    answer->note_use();
  }
  return answer->copy;
}

bool SharedAnswers::is_sound(const dht::Item& item, const dht::Copy& copy) const {
  const std::optional<OutsideQuestion> question = question_named(item);
  const std::unique_ptr<CachedAnswer> answer = question ? CachedAnswer::make(*question, copy) : nullptr;
  return answer && !flushes_.forbids(*answer);
}

void SharedAnswers::keep(const dht::Item& item, const dht::Copy& copy) {
  if (const std::optional<OutsideQuestion> question = question_named(item)) {
    store(*question, {copy});
  }
}

bool SharedAnswers::can_produce(const dht::Item& item) const {
  const std::optional<OutsideQuestion> question = question_named(item);
  return question && origin_ != nullptr && origin_->covers(*question);
}

dht::Task<std::optional<dht::Copy>> SharedAnswers::produce(dht::Item item) {
  const OutsideQuestion question = question_named(item).value();
  Outcome outcome = co_await await_or_serve_stale(fetches_, &SharedAnswers::fetch, question);
  if (outcome.is_unreachable) {
    co_return std::nullopt;
  }
  co_return std::move(outcome.copy);
}

dht::Task<SharedAnswers::Outcome> SharedAnswers::await_or_serve_stale(UnderWay& under_way, Work work,
                                                                      OutsideQuestion question) {
  const auto next_try = work == &SharedAnswers::fetch ? &CachedAnswer::refetch_at : &CachedAnswer::retry_at;
  CachedAnswer* old = last_good_answer(question);
  if (old != nullptr && !old->is_fresh(clock_.now()) && clock_.now() < old->stale_until) {
    const Outcome stale = stale_outcome(*old);
    if (clock_.now() >= old->*next_try) {
      old->*next_try = clock_.now() + failure_lifetime;
      start(under_way, work, question);
    }
    co_return stale;
  }
  const bool has_fallback = old != nullptr;
  const Pending pending = start(under_way, work, question);
  std::optional<Outcome> outcome;
  if (has_fallback) {
    outcome = co_await pending.get_within(stale_after);
  } else {
    outcome = co_await pending.get();
  }
  if (outcome && !is_servfail(outcome->copy)) {
    co_return std::move(*outcome);
  }
  if (CachedAnswer* fallback = last_good_answer(question)) {
    fallback->*next_try = clock_.now() + failure_lifetime;
    fallback->stale_until = clock_.now() + stale_period;
    co_return stale_outcome(*fallback);
  }
  co_return co_await pending.get();
}

SharedAnswers::Pending SharedAnswers::start(UnderWay& under_way, Work work, const OutsideQuestion& question) {
  dht::Bytes key = dht::encode(question);
  if (const auto found = under_way.by_question.find(key); found != under_way.by_question.end()) {
    return found->second.second;
  }
  Pending pending(clock_);
  if (work_.size() >= max_under_way) {
    pending.set(unreachable(question, "too many names are being resolved"));
    return pending;
  }
  const uint64_t serial = ++under_way.started;
  under_way.by_question.emplace(std::move(key), std::pair(serial, pending));
  work_.spawn(finish(under_way, work, question, serial, pending));
  return pending;
}

dht::Task<> SharedAnswers::finish(UnderWay& under_way, Work work, OutsideQuestion question, uint64_t serial,
                                  Pending pending) {
  Outcome outcome = co_await (this->*work)(question);
  const auto listed = under_way.by_question.find(dht::encode(question));
  if (listed != under_way.by_question.end() && listed->second.first == serial) {
    under_way.by_question.erase(listed);
  }
  pending.set(std::move(outcome));
}

dht::Task<SharedAnswers::Outcome> SharedAnswers::look_up(OutsideQuestion question) {
  // To refresh an answer, take only a copy that is clearly newer: one that another node has had refreshed.
  const CachedAnswer* own = cache_.find(question);
  const bool is_refresh = own != nullptr && own->is_fresh(clock_.now());
  const dht::Duration max_age = is_refresh ? (clock_.now() - own->copy.made) / 2 : dht::any_age;
  const std::optional<dht::Copy> copy = co_await hot_spots_.find(item_for(question), max_age);
  if (copy) {
    const Outcome found{*copy};
    co_return found;
  }
  const uint64_t fetches_before = counters_.fetches;
  const Pending pending = start(fetches_, &SharedAnswers::fetch, question);
  counters_.fetches_past_home += counters_.fetches - fetches_before;
  co_return co_await pending.get();
}

dht::Task<SharedAnswers::Outcome> SharedAnswers::fetch(OutsideQuestion question) {
  const dht::Instant started = clock_.now();
  if (const CachedAnswer* own = cache_.find(question); own != nullptr && own->is_failure && own->is_fresh(started)) {
    const Outcome remembered{own->copy, own->is_private};
    co_return remembered;
  }
  ++counters_.fetches;
  const wire::Result<wire::Message> response = co_await origin_->fetch(question);
  Outcome outcome;
  if (!response) {
    outcome = unreachable(question, response.error());
  } else if (response->header.rcode == wire::Rcode::servfail) {
    outcome.copy = {to_content(*response), started, clock_.now() - started + failure_lifetime};
  } else {
    outcome.copy = {to_content(*response), started, std::chrono::seconds(cache_lifetime(*response))};
  }
  store(question, outcome);
  co_return outcome;
}

void SharedAnswers::store(const OutsideQuestion& question, const Outcome& outcome) {
  const dht::Copy& copy = outcome.copy;
  CachedAnswer* old = last_good_answer(question);
  if (old != nullptr && (is_servfail(copy) || old->copy.made >= copy.made)) {
    return;
  }
  if (copy.lifetime == dht::Duration::zero()) {
    // It is for its own query alone (RFC 1035 3.2.1), but it does show that the old answer is out of date.
    if (old != nullptr) {
      cache_.erase(*old);
    }
    return;
  }
  std::unique_ptr<CachedAnswer> answer = CachedAnswer::make(question, copy);
  if (answer && !flushes_.forbids(*answer)) {
    answer->is_private = outcome.is_unreachable;
    answer->copy.stale = false;
    cache_.insert(std::move(answer));
    memory_.rebalance();
  }
}

CachedAnswer* SharedAnswers::last_good_answer(const OutsideQuestion& question) {
  CachedAnswer* answer = cache_.find(question);
  const bool is_good = answer != nullptr && !answer->is_failure && clock_.now() < answer->copy.expiry() + max_staleness;
  return is_good ? answer : nullptr;
}

SharedAnswers::Outcome SharedAnswers::stale_outcome(const CachedAnswer& answer) const {
  answer.note_use();
  Outcome outcome{answer.copy};
  outcome.copy.stale = !answer.is_fresh(clock_.now());
  return outcome;
}

SharedAnswers::Outcome SharedAnswers::unreachable(const OutsideQuestion& question, std::string_view why) const {
  const wire::Message response = failure_response(question, wire::EdeCode::no_reachable_authority, why);
  return {{to_content(response), clock_.now(), failure_lifetime}, true};
}

}  // namespace trihop::resolver
