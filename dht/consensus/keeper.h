#pragma once

#include "dht/consensus/follower.h"

namespace trihop::dht {

/// Votes on decisions, by the rules and duties in paxos.h. Every node has one; proposers ask those that the charter
/// names.
class Keeper {
 public:
  /// Fails if the stored vote is damaged: a keeper that has forgotten its vote must not vote again.
  static Result<DecisionVote> load_vote(const DiskContents& disk);

  Keeper(Messenger& messenger, Disk& disk, Ledger& ledger, Follower& follower, DecisionVote vote);

  Standing standing() const;

 private:
  Task<Result<KeeperReply>> on_ask(Peer from, AskKeeper ask);
  KeeperReply reply_to(const Peer& proposer, bool granted);

  Clock& clock_;
  Disk& disk_;
  Ledger& ledger_;
  Follower& follower_;
  DecisionVote vote_;
  NodeId turned_away_;
  Instant turned_away_at_;
  Service service_;
};

}  // namespace trihop::dht
