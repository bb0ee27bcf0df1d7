#pragma once

#include "dht/forks/forks.h"
#include "dht/membership/heartbeat.h"
#include "dht/membership/level_rise.h"

namespace trihop::dht {

/// The operator's way out when most keepers are lost for good. It is the one decision that is made without a vote, so
/// it says where it left the voted history. Should that turn out to live on, the rules in dht/forks/outline.h choose.
class Recovery {
 public:
  Recovery(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat, Forks& forks,
           LevelRise& level_rise);

  /// Takes the newest catalog among the members that answer, drops all who do not, and picks keepers from the rest.
  /// Refuses if the keepers can still vote, or another history is known to have its own. Gives the members that were
  /// dropped. It takes the cluster to level 2, so the survivors must all have that.
  Task<Result<std::vector<Peer>>> recover();

 private:
  Task<Result<std::vector<Peer>>> gather_survivors();
  Result<> check_is_needed(const std::vector<Peer>& survivors) const;
  Task<Result<std::optional<Bytes>>> find_open_vote(std::vector<Peer> survivors);
  Task<> await_followers(std::vector<Peer> survivors);

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Heartbeat& heartbeat_;
  Forks& forks_;
  LevelRise& level_rise_;
};

}  // namespace trihop::dht
