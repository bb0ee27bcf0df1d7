#include "dht/membership/heartbeat.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

constexpr Duration pulse_timeout = 1s;

/// A restart is not held up longer than this by members that do not answer.
constexpr Duration greeting_timeout = 500ms;

}  // namespace

Heartbeat::Heartbeat(Messenger& messenger, Random& random, Consensus& consensus, Overlay& overlay,
                     std::vector<Address> seeds, Duration interval)
    : messenger_(messenger),
      random_(random),
      consensus_(consensus),
      overlay_(overlay),
      seeds_(std::move(seeds)),
      interval_(interval),
      beats_(messenger.clock()),
      service_(messenger) {
  std::erase(seeds_, messenger.self().address);
  service_.answer<Pulse>([this](const Peer& from, const Pulse& pulse) {
    note_pulse(from, pulse);
    return own_pulse();
  });
}

Task<> Heartbeat::greet() {
  Replies<Pulse> replies(messenger_);
  replies.ask_all(consensus_.roster.others(), own_pulse(), greeting_timeout);
  for (const Address& seed : seeds_) {
    replies.ask({NodeId(), seed}, own_pulse(), greeting_timeout);
  }
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (arrival.reply && arrival.reply->cluster_id == consensus_.ledger.charter().cluster_id) {
      static_cast<void>(co_await consensus_.follower.catch_up(arrival.peer, arrival.reply->position));
    }
  }
}

Task<> Heartbeat::run() {
  while (true) {
    co_await messenger_.clock().sleep(random_.around(interval_));
    if (consensus_.ledger.disk_error() && !consensus_.ledger.is_writing()) {
      beats_.spawn(consensus_.ledger.make_durable());
    }
    if (const Peer peer = next_in_turn(); peer.address) {
      beats_.spawn(beat(peer, true));
    }
    if (const std::vector<Peer> neighbours = overlay_.neighbours(); !neighbours.empty()) {
      beats_.spawn(beat(random_.pick(neighbours), false));
    }
    if (consensus_.ledger.charter().is_keeper(messenger_.self().id)) {
      for (const Peer& keeper : consensus_.roster.keepers()) {
        beats_.spawn(beat(keeper, false));
      }
    }
  }
}

Task<std::vector<Peer>> Heartbeat::find_fit(std::vector<Peer> peers, std::size_t enough) {
  Replies<Pulse> replies(messenger_);
  replies.ask_all(peers, own_pulse(), pulse_timeout);
  std::vector<Peer> fit;
  while (replies.outstanding() > 0 && fit.size() < enough) {
    const auto arrival = co_await replies.next();
    note_outcome(arrival.peer, arrival.reply);
    if (arrival.reply && arrival.reply->can_write) {
      fit.push_back(arrival.peer);
    }
  }
  co_return fit;
}

Duration Heartbeat::unfit_for(NodeId member) const {
  const auto since = unfit_since_.find(member);
  return since == unfit_since_.end() ? Duration::zero() : messenger_.clock().now() - since->second;
}

Pulse Heartbeat::own_pulse() const {
  const Ledger& ledger = consensus_.ledger;
  return {ledger.charter().cluster_id, messenger_.self().id, ledger.position(), ledger.can_write()};
}

/// Only a pulse that comes in tells a member's own address. The one that was called may be an alias, such as a seed's.
void Heartbeat::note_pulse(const Peer& from, const Pulse& pulse) {
  if (pulse.cluster_id == consensus_.ledger.charter().cluster_id) {
    consensus_.roster.note_seen_at(from);
    consensus_.follower.note_position(from, pulse.position);
  }
}

void Heartbeat::note_outcome(const Peer& asked, const Result<Pulse>& reply) {
  const Charter& charter = consensus_.ledger.charter();
  if (reply && reply->cluster_id == charter.cluster_id) {
    consensus_.follower.note_position({reply->node, asked.address}, reply->position);
  }
  if (reply && reply->can_write) {
    unfit_since_.erase(asked.id);
  } else if (charter.members.contains(asked.id)) {
    unfit_since_.emplace(asked.id, messenger_.clock().now());
  }
}

Task<> Heartbeat::beat(Peer peer, bool introduce) {
  const Pulse pulse = own_pulse();
  const Result<Pulse> reply = co_await messenger_.call(peer, pulse, pulse_timeout);
  note_outcome(peer, reply);
  if (introduce && peer.id && reply) {
    overlay_.meet(peer);
  }
}

/// Goes through the members and the seeds in a random order, again and again.
Peer Heartbeat::next_in_turn() {
  if (rotation_.empty()) {
    rotation_ = consensus_.roster.others();
    for (const Address& seed : seeds_) {
      rotation_.push_back({NodeId(), seed});
    }
    random_.shuffle(rotation_);
  }
  if (rotation_.empty()) {
    return {};
  }
  const Peer peer = rotation_.back();
  rotation_.pop_back();
  return peer.id ? consensus_.roster.peer(peer.id) : peer;
}

}  // namespace trihop::dht
