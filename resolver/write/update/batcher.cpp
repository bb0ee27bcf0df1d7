#include "resolver/write/update/batcher.h"

namespace trihop::resolver {

using Fate = dht::Verdict::Fate;

Batcher::Batcher(const EditingParts& parts, dht::Consensus& consensus)
    : parts_(parts), consensus_(consensus), changed_(parts.clock), tasks_(parts.clock) {
  tasks_.spawn(run_rounds());
}

dht::Task<UpdateOutcome> Batcher::apply(Update update, dht::Level last_level) {
  if (waiting_ >= max_waiting) {
    co_return UpdateOutcome{wire::Rcode::servfail, "too many updates are waiting; nothing was changed"};
  }
  ++waiting_;
  ++queued_;
  const dht::Future<UpdateOutcome> outcome(parts_.clock);
  const auto [queue, is_new] = queues_.try_emplace(update.apex);
  queue->second.push_back({std::move(update), last_level, parts_.clock.now() + patience, outcome});
  if (is_new) {
    due_.push_back(queue->first);
  }
  changed_.notify();
  co_return co_await outcome.take();
}

dht::Task<> Batcher::run_rounds() {
  dht::Clock& clock = parts_.clock;
  while (true) {
    while (due_.empty() && evaluated_.empty()) {
      co_await changed_.wait();
    }
    // Takes in those that have reached the loop together with the first.
    co_await clock.sleep(dht::Duration::zero());
    const dht::Instant start = clock.now();
    begin_batches();
    const dht::Instant evaluation_ends = clock.now() + longest_evaluation;
    while (evaluating_in_round_ > 0 && clock.now() < evaluation_ends) {
      co_await changed_.wait_until(evaluation_ends);
    }
    const size_t answered = co_await publish_evaluated();

    // Clients that have just been answered tend to send more. Without a pause for them, they and those who are waiting
    // would take turns, in twice as many rounds. The answers take a round trip to go out, and the round took two.
    const size_t expected = answered == 0 ? 0 : std::min(queued_ + answered, max_batch_size);
    const dht::Instant gathering_ends = clock.now() + std::min((clock.now() - start) * 3 / 4, longest_gathering);
    while (queued_ < expected && clock.now() < gathering_ends) {
      co_await changed_.wait_until(gathering_ends);
    }
  }
}

void Batcher::begin_batches() {
  ++round_;
  evaluating_in_round_ = 0;
  // A batch may end at once, and make its zone due again.
  for (size_t room = max_batch_size, zones = due_.size(); room > 0 && zones > 0; --zones) {
    const wire::Name apex = std::move(due_.front());
    due_.pop_front();
    std::vector<PendingUpdate> updates;
    for (std::deque<PendingUpdate>& queue = queues_.at(apex); !queue.empty() && room > 0; queue.pop_front()) {
      --queued_;
      if (queue.front().deadline <= parts_.clock.now()) {
        reply(queue.front(), {wire::Rcode::servfail, "other writes took too long; nothing was changed"});
      } else {
        updates.push_back(std::move(queue.front()));
        --room;
      }
    }
    if (updates.empty()) {
      queues_.erase(apex);
    } else {
      ++evaluating_in_round_;
      tasks_.spawn(evaluate(std::make_unique<ZoneBatch>(parts_, apex, std::move(updates)), round_));
    }
  }
}

dht::Task<> Batcher::evaluate(std::unique_ptr<ZoneBatch> batch, uint64_t round) {
  tl::expected<Publication, dht::Verdict> publication = co_await batch->evaluate();
  evaluating_in_round_ -= round == round_ ? 1 : 0;
  changed_.notify();
  if (!publication) {
    conclude(*batch, publication.error());
  } else if (publication->edits.empty()) {
    const dht::Verdict verdict = co_await confirm_reading(*batch);
    conclude(*batch, verdict);
  } else {
    evaluated_.push_back({std::move(batch), std::move(*publication)});
  }
}

/// A batch that writes nothing has no compare-and-swap to show that what it read was the zone's latest version.
dht::Task<dht::Verdict> Batcher::confirm_reading(const ZoneBatch& batch) {
  if (const dht::Result<> refreshed = co_await consensus_.proposer.refresh(); !refreshed) {
    co_return dht::Verdict{Fate::refused, refreshed.error()};
  }
  if (!batch.check()) {
    co_return dht::Verdict{Fate::withdrawn};
  }
  co_return dht::Verdict{Fate::decided, "", consensus_.announcer.announce(consensus_.ledger.position())};
}

dht::Task<size_t> Batcher::publish_evaluated() {
  std::vector<Evaluated> round = std::exchange(evaluated_, {});
  if (round.empty()) {
    co_return 0;
  }
  std::vector<Publication> publications;
  publications.reserve(round.size());
  for (Evaluated& zone : round) {
    publications.push_back(std::move(zone.publication));
  }
  const std::vector<Published> published = co_await parts_.publisher.publish_together(std::move(publications));
  size_t answered = 0;
  for (size_t i = 0; i < round.size(); ++i) {
    answered += published[i].verdict.visible ? round[i].batch->updates().size() : 0;
    conclude(*round[i].batch, published[i].verdict);
  }
  co_return answered;
}

void Batcher::conclude(ZoneBatch& batch, const dht::Verdict& verdict) {
  batch.conclude(verdict);
  std::vector<PendingUpdate>& updates = batch.updates();
  std::deque<PendingUpdate>& queue = queues_.at(batch.apex());
  if (verdict.visible) {
    tasks_.spawn(acknowledge(std::move(updates), *verdict.visible));
  } else if (verdict.fate == Fate::withdrawn) {
    queue.insert(queue.begin(), std::move_iterator(updates.begin()), std::move_iterator(updates.end()));
    queued_ += updates.size();
  } else {
    for (const PendingUpdate& pending : updates) {
      reply(pending, {wire::Rcode::servfail, verdict.reason, verdict.fate == Fate::unknown});
    }
  }
  if (queue.empty()) {
    queues_.erase(batch.apex());
  } else {
    due_.push_back(batch.apex());
    changed_.notify();
  }
}

dht::Task<> Batcher::acknowledge(std::vector<PendingUpdate> updates, dht::Future<dht::Done> visible) {
  co_await visible.get();
  for (PendingUpdate& pending : updates) {
    reply(pending, std::move(pending.outcome));
  }
}

void Batcher::reply(const PendingUpdate& pending, UpdateOutcome outcome) {
  --waiting_;
  pending.reply.set(std::move(outcome));
}

}  // namespace trihop::resolver
