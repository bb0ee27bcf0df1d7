#include "resolver/write/update/batcher.h"

#include "resolver/write/update/evaluation.h"
#include "resolver/write/update/screening.h"

namespace trihop::resolver {

using Fate = dht::Verdict::Fate;

Batcher::Batcher(const EditingParts& parts, dht::Consensus& consensus)
    : parts_(parts), consensus_(consensus), arrived_(parts.clock), tasks_(parts.clock) {}

dht::Task<UpdateOutcome> Batcher::apply(Update update, dht::Level last_level) {
  if (waiting_ >= max_waiting) {
    co_return UpdateOutcome{wire::Rcode::servfail, "too many updates are waiting; nothing was changed"};
  }
  ++waiting_;
  const dht::Future<UpdateOutcome> outcome(parts_.clock);
  const auto [queue, is_new] = queues_.try_emplace(update.apex);
  queue->second.push_back({std::move(update), last_level, parts_.clock.now() + patience, outcome});
  arrived_.notify();
  if (is_new) {
    tasks_.spawn(drain(queue->first));
  }
  co_return co_await outcome.take();
}

dht::Task<> Batcher::drain(wire::Name apex) {
  std::deque<Pending>& queue = queues_.at(apex);
  while (!queue.empty()) {
    // Takes in those that have reached the loop together with the first.
    co_await parts_.clock.sleep(dht::Duration::zero());
    Batch batch;
    for (; !queue.empty() && batch.size() < max_batch_size; queue.pop_front()) {
      batch.push_back(std::move(queue.front()));
    }
    const size_t size = batch.size();
    const dht::Instant start = parts_.clock.now();
    co_await settle(apex, std::move(batch));
    // Clients that have just been answered tend to send more. Without a pause for them, they and those who are waiting
    // would take turns, in twice as many writes.
    const dht::Duration pause = std::min((parts_.clock.now() - start) / 2, longest_gathering);
    co_await gather(queue, std::min(queue.size() + size, max_batch_size), pause);
  }
  queues_.erase(apex);
}

dht::Task<> Batcher::gather(const std::deque<Pending>& queue, size_t expected, dht::Duration pause) {
  const dht::Instant deadline = parts_.clock.now() + pause;
  while (queue.size() < expected && parts_.clock.now() < deadline) {
    co_await arrived_.wait_until(deadline);
  }
}

dht::Task<> Batcher::settle(const wire::Name& apex, Batch batch) {
  for (drop_overdue(batch); !batch.empty(); drop_overdue(batch)) {
    const dht::Verdict verdict = co_await attempt(apex, batch);
    if (verdict.visible) {
      tasks_.spawn(acknowledge(std::move(batch), *verdict.visible));
      break;
    }
    if (verdict.fate != Fate::withdrawn) {
      for (const Pending& pending : batch) {
        reply(pending, {wire::Rcode::servfail, verdict.reason, verdict.fate == Fate::unknown});
      }
      break;
    }
    co_await parts_.clock.sleep(dht::Duration::zero());
  }
}

dht::Task<dht::Verdict> Batcher::attempt(const wire::Name& apex, Batch& batch) {
  const dht::Position base = consensus_.ledger.position();
  const ZoneEntry* zone = parts_.catalog.find(apex);
  BatchReceipts receipts(parts_.ledger, parts_.catalog);
  std::vector<Pending*> admitted;
  std::vector<wire::Name> names;
  for (Pending& pending : batch) {
    if (parts_.ledger.level() > pending.last_level) {
      pending.outcome = {wire::Rcode::servfail, "the cluster's level has risen; nothing was changed, so try again"};
    } else if (std::optional<UpdateOutcome> recalled = receipts.recall(pending.update)) {
      pending.outcome = std::move(*recalled);
    } else if (std::optional<UpdateOutcome> refusal = screen_update(pending.update, zone)) {
      pending.outcome = std::move(*refusal);
    } else {
      admitted.push_back(&pending);
      list_names(pending.update, names);
    }
  }
  if (admitted.empty()) {
    co_return co_await confirm_reading(apex, base, receipts);
  }

  const ZoneAccess access = zone->access;
  const uint64_t version = zone->current().number;
  ZoneEdit edit(parts_, apex);
  const wire::Result<> loaded = co_await edit.editor().load(std::move(names));
  bool changes_zone = false;
  for (Pending* pending : admitted) {
    if (std::optional<UpdateOutcome> recalled = receipts.recall(pending->update)) {
      pending->outcome = std::move(*recalled);
      continue;
    }
    const std::optional<uint64_t> expected = pending->update.expected_version;
    if (expected && (changes_zone || *expected != version)) {
      pending->outcome = failed_update(
          wire::Rcode::nxrrset, "{} is not at version {} now; nothing was changed. Read it again", apex, *expected);
      continue;
    }
    pending->outcome = loaded ? evaluate_update(pending->update, access, edit.editor())
                              : failed_update(wire::Rcode::servfail, "{}; nothing was changed", loaded.error());
    receipts.note(pending->update, pending->outcome.rcode);
    changes_zone |= pending->outcome.added + pending->outcome.removed != 0;
  }
  if (changes_zone) {
    Publication with{.edits = receipts.edits()};
    with.condition = [&receipts] { return receipts.check(); };
    co_return co_await edit.publish(WriteCause::update, std::move(with));
  }
  if (receipts.empty()) {
    co_return co_await confirm_reading(apex, base, receipts);
  }
  co_return co_await commit_receipts(apex, base, receipts);
}

/// An update that changes nothing now might later, so it too leaves a receipt.
dht::Task<dht::Verdict> Batcher::commit_receipts(const wire::Name& apex, dht::Position base,
                                                 const BatchReceipts& receipts) {
  dht::Proposer::Draft draft = [this, &apex, base, &receipts]() -> dht::Result<dht::Change> {
    if (!parts_.catalog.admits(apex, base)) {
      return dht::failure("another write to {} got in first", apex);
    }
    return receipts.check().map([&receipts] { return dht::as_upkeep(to_change(receipts.edits())); });
  };
  co_return co_await consensus_.proposer.propose(std::move(draft));
}

/// A batch that writes nothing has no compare-and-swap to show that what it read was the zone's latest version.
dht::Task<dht::Verdict> Batcher::confirm_reading(const wire::Name& apex, dht::Position base,
                                                 const BatchReceipts& receipts) {
  if (const dht::Result<> refreshed = co_await consensus_.proposer.refresh(); !refreshed) {
    co_return dht::Verdict{Fate::refused, refreshed.error()};
  }
  if (!parts_.catalog.admits(apex, base) || !receipts.check()) {
    co_return dht::Verdict{Fate::withdrawn};
  }
  co_return dht::Verdict{Fate::decided, "", consensus_.announcer.announce(consensus_.ledger.position())};
}

dht::Task<> Batcher::acknowledge(Batch batch, dht::Future<dht::Done> visible) {
  co_await visible.get();
  for (Pending& pending : batch) {
    reply(pending, std::move(pending.outcome));
  }
}

void Batcher::drop_overdue(Batch& batch) {
  const auto first_in_time =
      std::ranges::find_if(batch, [this](const Pending& pending) { return pending.deadline > parts_.clock.now(); });
  for (auto overdue = batch.begin(); overdue != first_in_time; ++overdue) {
    reply(*overdue, {wire::Rcode::servfail, "other writes to the zone took too long; nothing was changed"});
  }
  batch.erase(batch.begin(), first_in_time);
}

void Batcher::reply(const Pending& pending, UpdateOutcome outcome) {
  --waiting_;
  pending.reply.set(std::move(outcome));
}

}  // namespace trihop::resolver
