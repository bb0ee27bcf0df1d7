#include "resolver/query/cache/answer_cache.h"

#include "dht/runtime/random.h"

namespace trihop::resolver {
namespace {

/// Probation may keep this part of the budget when memory is short.
constexpr size_t probation_share = 10;

uint32_t ghost_mark(uint64_t hash) {
  return hash >> 32 | 1;
}

}  // namespace

CachedAnswer* AnswerCache::find(wire::NameView name, wire::RrType type, bool dnssec_ok, bool checking_disabled) const {
  return answers_.find(hash_of(name, type, dnssec_ok, checking_disabled), [&](const CachedAnswer& answer) {
    const OutsideQuestion& question = answer.question;
    return question.type == type && question.dnssec_ok == dnssec_ok &&
           question.checking_disabled == checking_disabled &&
           wire::as_text(question.name.wire()) == wire::as_text(name.wire());
  });
}

void AnswerCache::insert(std::unique_ptr<CachedAnswer> answer) {
  const OutsideQuestion& question = answer->question;
  CachedAnswer* old = find(question);
  if (answer->memory() > usage_.budget) {
    return;
  }
  answer->hash = hash_of(question.name, question.type, question.dnssec_ok, question.checking_disabled);
  if (old != nullptr) {
    answer->uses = old->uses.load(std::memory_order_relaxed);
    dequeue(*old);
    enqueue(*answer, old->on_probation);
    answers_.replace(*old, std::move(answer));
  } else {
    enqueue(*answer, ghosts_.empty() || ghost_for(answer->hash) != ghost_mark(answer->hash));
    answers_.insert(std::move(answer));
  }
  shrink();
}

void AnswerCache::erase(CachedAnswer& answer) {
  dequeue(answer);
  answers_.erase(answer);
}

size_t AnswerCache::erase_under(wire::NameView name) {
  const size_t before = usage_.answers;
  for (Queue* queue : {&probation_, &main_}) {
    for (auto place = queue->begin(); place != queue->end();) {
      if (CachedAnswer& answer = **place++; answer.touches(name)) {
        erase(answer);
      }
    }
  }
  return before - usage_.answers;
}

void AnswerCache::set_budget(size_t bytes) {
  usage_.budget = bytes;
  shrink();
}

uint64_t AnswerCache::hash_of(wire::NameView name, wire::RrType type, bool dnssec_ok, bool checking_disabled) const {
  const uint64_t variant = static_cast<uint64_t>(type) << 2 | (dnssec_ok ? 2 : 0) | (checking_disabled ? 1 : 0);
  return dht::scramble(name.hash(hash_seed_) + variant);
}

void AnswerCache::enqueue(CachedAnswer& answer, bool on_probation) {
  Queue& queue = on_probation ? probation_ : main_;
  answer.on_probation = on_probation;
  answer.place_in_queue = queue.insert(queue.end(), &answer);
  probation_bytes_ += on_probation ? answer.memory() : 0;
  usage_.bytes += answer.memory();
  ++usage_.answers;
}

void AnswerCache::dequeue(CachedAnswer& answer) {
  (answer.on_probation ? probation_ : main_).erase(answer.place_in_queue);
  probation_bytes_ -= answer.on_probation ? answer.memory() : 0;
  usage_.bytes -= answer.memory();
  --usage_.answers;
}

void AnswerCache::shrink() {
  // Query threads may count uses as fast as they are taken off, so the sparing has an end.
  size_t may_spare = 4 * usage_.answers;
  while (usage_.bytes > usage_.budget) {
    const bool from_probation = main_.empty() || probation_bytes_ > usage_.budget / probation_share;
    CachedAnswer& answer = *(from_probation ? probation_ : main_).front();
    if (const uint8_t uses = answer.uses.load(std::memory_order_relaxed); uses > 0 && may_spare > 0) {
      --may_spare;
      answer.uses.store(uses - 1, std::memory_order_relaxed);
      dequeue(answer);
      enqueue(answer, false);
      continue;
    }
    if (from_probation) {
      ghosts_.resize(ghosts_.size() < usage_.answers / 2 + 1 ? usage_.answers : ghosts_.size());
      ghost_for(answer.hash) = ghost_mark(answer.hash);
    }
    ++usage_.evictions;
    erase(answer);
  }
}

uint32_t& AnswerCache::ghost_for(uint64_t hash) {
  return ghosts_[hash % ghosts_.size()];
}

}  // namespace trihop::resolver
