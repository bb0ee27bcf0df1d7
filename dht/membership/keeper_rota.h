#pragma once

#include "dht/membership/heartbeat.h"

namespace trihop::dht {

/// The keepers that should follow the present ones: each of `unfit` in turn is replaced by one of `spares` if any is
/// left, and otherwise stays, so that a minority never becomes a majority. Further spares fill the set up to
/// max_keepers.
std::vector<NodeId> next_keepers(const Charter& charter, const std::vector<NodeId>& unfit,
                                 const std::vector<Peer>& spares);

/// What keepers do with no operator: give newcomers a vote, replace dead keepers, forget a member whose address another
/// has taken, record members' new addresses, and finish a decision whose proposer has died.
class KeeperRota {
 public:
  KeeperRota(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat, NodeSettings settings);

  Task<> run();

  /// Members that are up and could become keepers now; no more than max_keepers.
  Task<std::vector<Peer>> find_spares();

 private:
  Task<> replace_keepers();
  Task<> record_moves();
  Task<> close_abandoned_vote();
  std::vector<NodeId> unfit_keepers(Duration at_least) const;
  std::vector<Peer> sharing_an_address() const;
  std::vector<NodeId> superseded() const;
  std::size_t rank() const;

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Heartbeat& heartbeat_;
  NodeSettings settings_;
  Position open_vote_seen_at_ = 0;
};

}  // namespace trihop::dht
