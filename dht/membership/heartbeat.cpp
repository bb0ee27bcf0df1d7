#include "dht/membership/heartbeat.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

constexpr Duration pulse_timeout = 1s;

}  // namespace

Heartbeat::Heartbeat(Messenger& messenger, Random& random, Consensus& consensus, Overlay& overlay,
                     std::vector<Address> seeds, Duration interval)
    : messenger_(messenger),
      random_(random),
      consensus_(consensus),
      overlay_(overlay),
      seeds_(std::move(seeds)),
      interval_(interval),
      started_(messenger.clock().now()),
      beats_(messenger.clock()),
      service_(messenger) {
  service_.answer<Pulse>([this](const Peer& from, const Pulse& pulse) {
    note_pulse(from, pulse);
    return own_pulse();
  });
}

Task<> Heartbeat::run() {
  while (true) {
    co_await messenger_.clock().sleep(random_.around(interval_));
    visited_.clear();
    consensus_.runs.save();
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
        if (keeper.id != messenger_.self().id || is_unfit(keeper.id) || !consensus_.ledger.can_write()) {
          beats_.spawn(beat(keeper, false));
        }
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
  const Charter& charter = ledger.charter();
  const NodeId self = messenger_.self().id;
  const bool may_vote = charter.is_keeper(self) || (!charter.is_barred(self) && messenger_.clock().now() - started_ >=
                                                                                    probation_intervals * interval_);
  return {charter.cluster_id, self, ledger.position(), may_vote && ledger.can_write()};
}

std::vector<Peer> Heartbeat::acquaintances() const {
  std::vector<Peer> peers = consensus_.roster.others();
  std::set<Address> addresses(seeds_.begin(), seeds_.end());
  if (const std::vector<RecoveryRecord>& recoveries = consensus_.ledger.lineage().recoveries; !recoveries.empty()) {
    addresses.insert(recoveries.back().dropped.begin(), recoveries.back().dropped.end());
  }
  addresses.erase(messenger_.self().address);
  for (const Address& address : addresses) {
    peers.push_back({NodeId(), address});
  }
  return peers;
}

void Heartbeat::note_successor(const Peer& peer) {
  if (peer.id != messenger_.self().id && visited_.size() < max_members && visited_.insert(peer.id).second) {
    beats_.spawn(visit(peer));
  }
}

/// Only a pulse that comes in tells a member's own address. The one that was called may be an alias, such as a seed's.
void Heartbeat::note_pulse(const Peer& from, const Pulse& pulse) {
  if (pulse.cluster_id == consensus_.ledger.charter().cluster_id) {
    consensus_.roster.note_seen_at(from);
    consensus_.follower.note_position(from, pulse.position);
  } else if (pulse.cluster_id != 0) {
    on_outsider(from);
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

/// A successor has named its own address, so its reply is as good as a pulse that comes in.
Task<> Heartbeat::visit(Peer successor) {
  const Pulse pulse = own_pulse();
  const Result<Pulse> reply = co_await messenger_.call(successor, pulse, pulse_timeout);
  if (reply) {
    note_pulse(successor, *reply);
  }
}

/// Goes through its acquaintances in a random order, again and again.
Peer Heartbeat::next_in_turn() {
  if (rotation_.empty()) {
    rotation_ = acquaintances();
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
