#pragma once

#include <set>

#include "dht/net/messenger.h"

namespace trihop::dht {

/// How nodes with empty folders and the same options choose one of them to found their cluster. The one with the lowest
/// id does, once enough others have pledged to wait for it. A node pledges to one at a time, so two clusters take twice
/// the expected number of nodes, in two groups that cannot reach each other.
class Gathering {
 public:
  /// `seeds` gains the addresses of the nodes that are met, and must outlive this.
  Gathering(Messenger& messenger, std::size_t expected, std::vector<Address>& seeds);

  /// Asks all who may be waiting too. True if this node is to found the cluster now.
  Task<bool> should_found();

  /// Counting this one, as of the latest round.
  std::size_t met() const { return waiting_.size() + 1; }

 private:
  struct Ask;
  struct Report;

  Report answer(const Peer& from, const Ask& ask);
  void note_address(const Address& address);
  bool pledge_to(NodeId candidate);

  /// Gives the number of pledges.
  Task<std::size_t> ask_all(bool for_pledges);

  Messenger& messenger_;
  std::size_t expected_;
  std::vector<Address>& seeds_;
  std::set<NodeId> waiting_;
  NodeId pledged_to_;
  Instant pledged_at_;
  Service service_;
};

}  // namespace trihop::dht
