#include "dht/net/peer_health.h"

#include <algorithm>

namespace trihop::dht {
namespace {

/// Far more peers than a node talks to. Past it, everything is forgotten and learnt again.
constexpr std::size_t max_health_records = 16384;

/// The floor covers a scheduling delay on a quick network; the ceiling keeps a slow peer from holding up a query.
constexpr Duration least_patience = 5ms;
constexpr Duration most_patience = 1s;
constexpr Duration first_guess_round_trip = 20ms;

void smooth(std::optional<Duration>& average, Duration sample) {
  // A reply that sat out a hang says nothing about the next one.
  average = average ? (*average * 7 + std::min(sample, *average * 4 + 1ms)) / 8 : std::min(sample, most_patience / 2);
}

}  // namespace

PeerHealth::Record& PeerHealth::record_of(NodeId peer) {
  if (records_.size() >= max_health_records && !records_.contains(peer)) {
    records_.clear();
  }
  return records_[peer];
}

void PeerHealth::note_heard(NodeId peer) {
  if (const auto found = records_.find(peer); found != records_.end()) {
    found->second.silent_since.reset();
  }
}

void PeerHealth::note_round_trip(NodeId peer, Duration took) {
  smooth(record_of(peer).round_trip, took);
  smooth(usual_round_trip_, took);
}

void PeerHealth::note_silent(NodeId peer) {
  if (Record& record = record_of(peer); !record.silent_since) {
    record.silent_since = clock_.now();
  }
}

bool PeerHealth::is_suspect(NodeId peer) const {
  const auto found = records_.find(peer);
  return found != records_.end() && found->second.silent_since;
}

Duration PeerHealth::silent_for(NodeId peer) const {
  return is_suspect(peer) ? clock_.now() - *records_.at(peer).silent_since : Duration::zero();
}

std::optional<Duration> PeerHealth::round_trip(NodeId peer) const {
  const auto found = records_.find(peer);
  return found == records_.end() ? std::nullopt : found->second.round_trip;
}

Duration PeerHealth::patience(NodeId peer) const {
  const Duration expected = round_trip(peer).value_or(usual_round_trip_.value_or(first_guess_round_trip));
  return std::clamp(3 * expected, least_patience, most_patience);
}

void PeerHealth::put_suspects_last(std::span<Peer> peers) const {
  std::stable_partition(peers.begin(), peers.end(), [this](const Peer& peer) { return !is_suspect(peer.id); });
}

}  // namespace trihop::dht
