#pragma once

#include "dht/consensus/ledger.h"
#include "dht/consensus/messages.h"

namespace trihop::dht {

/// Fetches a peer's whole catalog, in pieces. `is_unreadable`, if given, is set when all arrived and made no sense.
Task<Result<Snapshot>> fetch_snapshot(Messenger& messenger, Peer peer, bool* is_unreadable = nullptr);

/// Brings this node's ledger up to a peer's, and lets peers do the same from it.
class Follower {
 public:
  Follower(Messenger& messenger, Ledger& ledger);

  /// Succeeds once the ledger has reached `target`, which the peer is known to have.
  Task<Result<>> catch_up(Peer peer, Position target);

  /// Starts to catch up, if the peer is ahead and nothing of the kind is under way.
  void note_position(const Peer& peer, Position position);

  /// How many decisions this node knows that it lacks.
  std::uint64_t lag() const;

  /// Takes back what peers have said of their positions, since one of them may have meant another history.
  void forget_lag() { target_ = 0; }

 private:
  Task<Result<>> pull(Peer peer);
  Task<Result<Done>> on_announce(Peer from, Announce announce);
  Decisions decisions_after(Position after) const;
  Result<SnapshotPiece> snapshot_piece(std::uint64_t offset);

  Messenger& messenger_;
  Ledger& ledger_;
  Position target_ = 0;
  Turns pulls_;
  Bytes served_snapshot_;
  Position served_position_ = 0;
  Timer served_expiry_;
  Scope background_;
  Service service_;
};

}  // namespace trihop::dht
