#pragma once

#include <optional>
#include <span>
#include <unordered_map>

#include "dht/net/address.h"
#include "dht/runtime/clock.h"

namespace trihop::dht {

/// What this node's own calls have shown of other nodes. It steers choices and time-outs, and decides nothing of
/// safety.
class PeerHealth {
 public:
  explicit PeerHealth(const Clock& clock) : clock_(clock) {}

  void note_heard(NodeId peer);
  void note_round_trip(NodeId peer, Duration took);

  /// A call failed, or was given up on after more than patience().
  void note_silent(NodeId peer);

  /// Whether a call went unanswered, and nothing has come from the peer since.
  bool is_suspect(NodeId peer) const;

  /// For how long the peer has been suspect; zero if it is not.
  Duration silent_for(NodeId peer) const;

  std::optional<Duration> round_trip(NodeId peer) const;

  /// How long to wait for a quick reply before also asking someone else: a few round trips.
  Duration patience(NodeId peer) const;

  /// Moves suspects to the back, and otherwise keeps the order.
  void put_suspects_last(std::span<Peer> peers) const;

 private:
  struct Record {
    std::optional<Duration> round_trip;
    std::optional<Instant> silent_since;
  };

  Record& record_of(NodeId peer);

  const Clock& clock_;
  std::unordered_map<NodeId, Record> records_;
  std::optional<Duration> usual_round_trip_;
};

}  // namespace trihop::dht
