#include "resolver/write/commit/chore.h"

namespace trihop::resolver {

template <ChoreKind kind>
Chore<kind>::Chore(dht::Messenger& messenger, Stewards& stewards, Work work)
    : messenger_(messenger),
      clock_(messenger.clock()),
      stewards_(stewards),
      work_(std::move(work)),
      line_(clock_),
      run_ended_(clock_),
      tasks_(clock_),
      service_(messenger) {
  service_.answer<DoChore<kind>>([this](const dht::Peer&, const DoChore<kind>& order) -> dht::Result<dht::Done> {
    on_order(order);
    return dht::Done();
  });
}

template <ChoreKind kind>
void Chore<kind>::due_in(const wire::Name& apex, dht::Duration delay) {
  Entry& entry = entry_of(apex);
  const dht::Instant due = clock_.now() + delay + (stewards_.seems_own(apex) ? dht::Duration::zero() : grace);
  entry.due = std::min(due, entry.due.value_or(due));
}

template <ChoreKind kind>
void Chore<kind>::hurry(const wire::Name& apex) {
  entry_of(apex).is_urgent = true;
}

template <ChoreKind kind>
void Chore<kind>::put_off(const wire::Name& apex) {
  if (entries_.contains(apex)) {
    entry_of(apex).due.reset();
  }
}

/// For the caller to change: its task looks at it again, from the loop.
template <ChoreKind kind>
typename Chore<kind>::Entry& Chore<kind>::entry_of(const wire::Name& apex) {
  const auto [place, is_new] = entries_.try_emplace(apex, clock_);
  if (is_new) {
    tasks_.spawn(attend(wire::lower_case(apex), place->second));
  }
  place->second.changed.notify();
  return place->second;
}

template <ChoreKind kind>
void Chore<kind>::on_order(const DoChore<kind>& order) {
  Entry& entry = entry_of(order.apex);
  entry.is_ordered |= order.is_urgent || !entry.is_running;
}

template <ChoreKind kind>
dht::Task<> Chore<kind>::attend(wire::Name apex, Entry& entry) {
  co_await clock_.sleep(dht::Duration::zero());
  while (entry.is_ordered || entry.is_urgent || entry.due) {
    if (entry.is_ordered) {
      co_await run(apex, entry);
    } else if (entry.is_urgent || entry.due <= clock_.now()) {
      co_await have_done(apex, entry);
    } else {
      co_await entry.changed.wait_until(*entry.due);
    }
  }
  entries_.erase(apex);
}

template <ChoreKind kind>
dht::Task<> Chore<kind>::have_done(const wire::Name& apex, Entry& entry) {
  const dht::Peer steward = co_await stewards_.find(apex);
  if (steward.id == messenger_.self().id) {
    co_await run(apex, entry);
    co_return;
  }
  const DoChore<kind> order{apex, std::exchange(entry.is_urgent, false)};
  // The zone may have gone during the search. Then no news of it will come, and a new due time would recur for ever.
  if (entry.due) {
    entry.due = clock_.now() + grace;
  }
  if (const dht::Result<dht::Done> taken = co_await messenger_.call(steward, order, grace); !taken) {
    co_await clock_.sleep(grace / 4);
    entry.is_urgent |= order.is_urgent;
  }
}

template <ChoreKind kind>
dht::Task<> Chore<kind>::run(const wire::Name& apex, Entry& entry) {
  co_await await_room();
  ++running_;
  entry.due.reset();
  entry.is_urgent = entry.is_ordered = false;
  entry.is_running = true;
  co_await work_(apex);
  entry.is_running = false;
  --running_;
  run_ended_.notify();
}

template <ChoreKind kind>
dht::Task<> Chore<kind>::await_room() {
  dht::Turns::Ticket ticket(line_);
  co_await ticket.turn();
  while (running_ >= max_running) {
    co_await run_ended_.wait();
  }
}

template class Chore<ChoreKind::notify>;
template class Chore<ChoreKind::refresh>;

}  // namespace trihop::resolver
