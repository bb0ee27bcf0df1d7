#pragma once

#include "dht/membership/keeper_rota.h"

namespace trihop::dht {

/// This node's entry in the roster, and the operator's changes to others'.
class Membership {
 public:
  /// `weight_is_stated` makes the weight in `settings` replace the one in the roster.
  Membership(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat, KeeperRota& rota,
             NodeSettings settings, bool weight_is_stated);

  /// Puts this node in the roster if its entry is missing or out of date. That gives it no vote.
  Task<Result<>> enter();

  /// Enters again whenever that is needed, as for a node that comes back after it was removed.
  Task<> run();

  bool is_entered() const;
  bool is_leaving() const { return leaving_; }

  /// The first step of leaving: the node stops being a keeper, and is given no new data.
  Task<Result<>> resign();

  /// The last step, once its data is handed over.
  Task<Result<>> withdraw();

  /// Forgets a member that does not answer. Like one that has withdrawn, it is barred from being a keeper again.
  Task<Result<>> remove(NodeId member);

  bool is_barred() const { return consensus_.ledger.charter().is_barred(messenger_.self().id); }

  /// Lets this node be a keeper again.
  Task<Result<>> lift_bar();

  Task<Result<>> set_weight(NodeId member, double weight);

 private:
  Member wanted_entry() const;
  Change expulsion_of(NodeId member, std::optional<std::vector<NodeId>> keepers) const;
  bool can_spare_this_node(const std::vector<Peer>& spares) const;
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
