#pragma once

#include "dht/consensus/consensus.h"

namespace trihop::dht {

/// The operator's way out when most keepers are lost for good. It is the one change that is made without a vote.
class Recovery {
 public:
  Recovery(Messenger& messenger, Random& random, Consensus& consensus);

  /// Takes the newest catalog among the members that answer, drops all who do not, and picks keepers from the rest.
  /// Refuses if the keepers can still vote. Gives the members that were dropped.
  ///
  /// The new catalog's position is far ahead, so a dropped node that turns up after all takes it over, and loses
  /// whatever its side has written since.
  Task<Result<std::vector<Peer>>> recover();

 private:
  Task<Result<std::vector<Peer>>> gather_survivors();
  Task<> adopt_open_vote(std::vector<Peer> survivors);

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
};

}  // namespace trihop::dht
