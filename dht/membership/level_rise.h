#pragma once

#include "dht/consensus/consensus.h"

namespace trihop::dht {

/// Takes the cluster to the highest level that all its members have, with no operator. First every member is asked,
/// then each closes its store to older programs, and only then one decision raises the level. So any node can go back
/// to its old program until the last has been upgraded, and none can meet a decision that it does not know.
class LevelRise {
 public:
  /// A program whose `highest` level is the first has none of this, and answers no such question.
  LevelRise(Messenger& messenger, Random& random, Consensus& consensus, Level highest, Duration interval);

  /// Ends once the cluster has this program's level.
  Task<> run();

  /// Takes the first two steps for these nodes. A failure names those that are behind.
  Task<Result<>> prepare(std::vector<Peer> nodes);

 private:
  struct Ask;
  struct Report;

  Task<Result<Report>> on_ask(Peer from, Ask ask);
  Task<std::vector<Peer>> find_behind(std::vector<Peer> nodes, bool prepare);
  Task<> try_to_rise();

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Level highest_;
  Duration interval_;

  /// A member that was behind last time. While it still is, the rest need not be asked.
  NodeId laggard_;

  Service service_;
};

}  // namespace trihop::dht
