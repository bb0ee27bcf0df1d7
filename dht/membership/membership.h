#pragma once

#include "dht/membership/keeper_rota.h"

namespace trihop::dht {

/// This node's entry in the roster, and the operator's changes to others'.
class Membership {
 public:
  /// `weight_is_stated` makes the weight in `settings` replace the one in the roster.
  Membership(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat, KeeperRota& rota,
             NodeSettings settings, bool weight_is_stated);

  /// Puts this node in the roster if its entry is missing or out of date. While there are fewer than max_keepers, a new
  /// member becomes a keeper in the same decision.
  Task<Result<>> enter();

  /// Enters again whenever that is needed, as for a node that comes back after it was removed.
  Task<> run();

  bool is_entered() const;
  bool is_leaving() const { return leaving_; }

  /// The first step of leaving: the node stops being a keeper, and is given no new data.
  Task<Result<>> resign();

  /// The last step, once its data is handed over.
  Task<Result<>> withdraw();

  /// Forgets a member that does not answer.
  Task<Result<>> remove(NodeId member);

  Task<Result<>> set_weight(NodeId member, double weight);

 private:
  Member wanted_entry() const;
  std::vector<NodeId> keepers_without(NodeId member, const std::vector<Peer>& spares) const;

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Heartbeat& heartbeat_;
  KeeperRota& rota_;
  NodeSettings settings_;
  bool weight_is_due_;
  bool leaving_ = false;
};

}  // namespace trihop::dht
