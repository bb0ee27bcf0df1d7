#pragma once

#include "dht/consensus/follower.h"
#include "dht/consensus/runs.h"

namespace trihop::dht {

/// Votes on decisions, by the rules and duties in paxos.h. Every node has one; proposers ask those that the charter
/// names.
class Keeper {
 public:
  /// Fails if the stored vote is damaged: a keeper that has forgotten its vote must not vote again.
  static Result<DecisionVote> load_vote(const DiskContents& disk);

  /// Has the batch erase the stored vote, for a node that takes another identity or history.
  static void erase_vote(DiskBatch& batch);

  Keeper(Messenger& messenger, Disk& disk, Ledger& ledger, Follower& follower, Runs& runs, DecisionVote vote);

  Standing standing() const;

  /// The decision that it has accepted for the next position, if any.
  const Bytes* open_vote() const { return standing().has_open_vote ? &*vote_.value : nullptr; }

 private:
  Task<Result<KeeperReply>> on_ask(Peer from, AskKeeper ask);
  KeeperReply reply_to(const Peer& proposer, bool granted);

  Clock& clock_;
  Disk& disk_;
  Ledger& ledger_;
  Follower& follower_;
  Runs& runs_;
  DecisionVote vote_;
  NodeId turned_away_;
  Instant turned_away_at_;
  Service service_;
};

}  // namespace trihop::dht
