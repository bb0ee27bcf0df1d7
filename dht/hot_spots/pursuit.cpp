#include "dht/hot_spots/pursuit.h"

#include <algorithm>

namespace trihop::dht::hot_spots {
namespace {

/// Probes grow rarer up to this, which bounds the wait for a node that dies at its work.
constexpr Duration longest_probe_interval = 400ms;

/// A call outlasts its lookup, since a call that times out marks its peer as silent.
constexpr Duration call_margin = 1s;

}  // namespace

Pursuit::Pursuit(Context& context, const Shelf& shelf, LookUp request, std::vector<NodeId>& awaited)
    : context_(context),
      shelf_(shelf),
      request_(std::move(request)),
      awaited_(awaited),
      deadline_(context.now() + shelf.policy.time_limit),
      changed_(context.messenger.clock()),
      calls_(context.messenger.clock()) {}

Task<std::optional<Found>> Pursuit::run(std::vector<Peer> steps, bool interchangeable) {
  steps.resize(std::min(steps.size(), max_asked));
  for (const Peer& peer : steps) {
    awaited_.assign(1, peer.id);
    calls_.spawn(call(peer));
    if (!interchangeable) {
      co_await await_while_at_work(peer);
    } else if (!co_await replies_within(peer.id, context_.patience(shelf_, peer.id))) {
      context_.messenger.health().note_silent(peer.id);
    }
    dead_end_ = dead_end_ || context_.now() >= deadline_;
    if (is_over()) {
      break;
    }
    ++context_.counters.passed_over;
    request_.visited.push_back(peer.id);
  }
  awaited_.clear();
  co_return found_;
}

Task<> Pursuit::call(Peer peer) {
  const Instant asked = context_.now();
  const Result<Delivery> delivery =
      co_await context_.messenger.call(peer, request_, shelf_.policy.time_limit + call_margin);
  if (delivery && !delivery->parcel) {
    dead_end_ = true;
  } else if (delivery) {
    if (std::optional<Copy> copy = shelf_.unpack(request_.item, delivery->parcel, asked, context_.now())) {
      found_ =
          Found{std::move(*copy), delivery->source, static_cast<std::uint8_t>(delivery->hops + 1), delivery->pass_on};
    }
  }
  replied_.push_back(peer);
  changed_.notify();
}

Task<> Pursuit::probe(Peer peer, Progress& progress) {
  const AskProgress question{request_.item};
  progress = co_await context_.messenger.call(peer, question, shelf_.policy.time_limit + call_margin);
  changed_.notify();
}

Task<> Pursuit::await_while_at_work(Peer peer) {
  const Duration patience = context_.patience(shelf_, peer.id);
  for (Duration interval = patience;; interval = std::min(2 * interval, longest_probe_interval)) {
    const bool replied = co_await replies_within(peer.id, interval);
    if (replied || context_.now() >= deadline_) {
      co_return;
    }
    Progress progress;
    Scope probing(context_.messenger.clock());
    probing.spawn(probe(peer, progress));
    const bool replied_meanwhile = co_await replies_within(peer.id, patience, &progress);
    if (replied_meanwhile || context_.now() >= deadline_) {
      co_return;
    }
    if (!progress || !*progress) {
      context_.messenger.health().note_silent(peer.id);
      co_return;
    }
    const AskProgress::Reply& behind = **progress;
    if (!behind) {
      // Either a frame was lost, or the reply is on its way.
      co_await replies_within(peer.id, patience);
      co_return;
    }
    // Lookups that have joined each other's may wait in a circle. Each probe lengthens the chain, until that shows.
    if (std::find(behind->begin(), behind->end(), context_.self().id) != behind->end()) {
      co_return;
    }
    awaited_.assign(1, peer.id);
    awaited_.insert(awaited_.end(), behind->begin(), behind->end());
  }
}

Task<bool> Pursuit::replies_within(NodeId peer, Duration span, const Progress* or_progress) {
  const Instant until = std::min(context_.now() + span, deadline_);
  while (!is_over() && !contains(replied_, peer)) {
    if (or_progress != nullptr && or_progress->has_value()) {
      co_return false;
    }
    const bool changed = co_await changed_.wait_until(until);
    if (!changed) {
      co_return is_over() || contains(replied_, peer);
    }
  }
  co_return true;
}

}  // namespace trihop::dht::hot_spots
