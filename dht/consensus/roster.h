#pragma once

#include <map>
#include <vector>

#include "dht/consensus/ledger.h"

namespace trihop::dht {

/// The members, and where to reach them. A member that turns up at a new address is called there at once, since it may
/// take its vote to record the move.
class Roster {
 public:
  Roster(const Ledger& ledger, Peer self) : ledger_(ledger), self_(self) {}

  const Peer& self() const { return self_; }
  Peer peer(NodeId member) const;
  std::vector<Peer> keepers() const;

  /// Every member but this node.
  std::vector<Peer> others() const;

  /// The members that data can be stored on: all that are not leaving.
  std::vector<Peer> storers() const;

  /// By id, by the start of an id, or by address.
  Result<NodeId> find(std::string_view name) const;

  void note_seen_at(const Peer& peer);

  /// The members whose recorded address is out of date, put right.
  std::map<NodeId, Member> moved() const;

 private:
  struct Move {
    Address recorded;
    Address seen;
  };

  const Ledger& ledger_;
  Peer self_;
  std::map<NodeId, Move> moves_;
};

}  // namespace trihop::dht
