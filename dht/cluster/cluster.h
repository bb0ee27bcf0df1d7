#pragma once

#include <memory>

#include "dht/cluster/cluster_options.h"
#include "dht/cluster/fresh_start.h"
#include "dht/cluster/overlay_link.h"
#include "dht/cluster/storage.h"
#include "dht/membership/membership.h"
#include "dht/membership/recovery.h"
#include "dht/net/problem.h"

namespace trihop::dht {

/// One node's part in a cluster, put together: the catalog, membership, the overlay and block storage. A lone node is
/// a cluster of one.
class Cluster {
 public:
  /// Founds, joins or resumes a cluster, and loads its catalog into the application. Nothing runs until start().
  static Task<Result<std::unique_ptr<Cluster>>> open(Environment environment, ClusterOptions options,
                                                     DiskContents contents, Ledger::Application& application,
                                                     BlockOwner& owner);

  /// Ends when the node has caught up with the members that are up. A new node also waits, for a few seconds at most,
  /// to be entered in the roster, and to take over from any member that had its address. Set the application's part of
  /// forks().host first.
  Task<> start();

  /// Ready when the node has taken another identity or history, and must be destroyed and opened again.
  const Future<Done>& restart_due() const { return fresh_start_.due(); }

  /// The node knows that its catalog may be out of date, and cannot catch up as it is.
  bool is_stalled() const { return ledger_->is_stalled() || fresh_start_.is_under_way(); }
  std::function<void()> on_stall_changed = [] {};

  /// The operator's word that this node belongs with the cluster that it is apart from, or has been removed from.
  /// Unless `is_forced`, that cluster must have most of its keepers.
  Task<Result<>> rejoin(bool is_forced = false);

  /// Hands over this node's duties and data, and takes it out of the roster. After a failure it goes on trying in the
  /// background, and may be called again.
  Task<Result<>> leave(std::function<void(std::size_t blocks_left)> on_progress);

  /// Whether this node knows of nothing of its own that is due or under way.
  bool settled() const;

  /// The trouble with its identity, its history or its blocks that this node knows of.
  std::vector<Problem> problems() const;

  const NodeSettings& settings() const { return options_.node; }
  Messenger& messenger() { return messenger_; }
  Consensus& consensus() { return consensus_; }
  Overlay& overlay() { return link_.overlay(); }
  Router& router() { return router_; }
  Storage& storage() { return storage_; }
  Membership& membership() { return membership_; }
  Recovery& recovery() { return recovery_; }
  Forks& forks() { return forks_; }

 private:
  Cluster(const Environment& environment, ClusterOptions options, const DiskContents& contents, NodeId id,
          std::unique_ptr<Ledger> ledger, DecisionVote vote, BlockOwner& owner);

  void note_charter_changed();
  Task<> catch_up_and_enter();
  Task<> await_restart();
  Task<Result<>> await_handover(std::function<void(std::size_t blocks_left)> on_progress);

  Environment environment_;
  ClusterOptions options_;
  std::unique_ptr<Ledger> ledger_;
  Messenger messenger_;
  Consensus consensus_;
  Forks forks_;
  Doorkeeper doorkeeper_;
  BlockStore store_;
  FreshStart fresh_start_;
  OverlayLink link_;
  Router router_;
  Storage storage_;
  Heartbeat heartbeat_;
  KeeperRota rota_;
  Membership membership_;
  LevelRise level_rise_;
  Recovery recovery_;
  bool handing_over_ = false;
  Scope upkeep_;
};

}  // namespace trihop::dht
