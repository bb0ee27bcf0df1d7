#pragma once

#include "dht/consensus/messages.h"
#include "dht/consensus/roster.h"

namespace trihop::dht {

/// Tells every member of a decision, so that a write is visible everywhere by the time it is acknowledged.
class Announcer {
 public:
  Announcer(Messenger& messenger, const Ledger& ledger, const Roster& roster);

  /// Ready when every reachable member serves the position. A member that falls silent is waited for up to two seconds,
  /// and one that has long been silent for a few round trips.
  Future<Done> announce(Position position);

 private:
  Task<> tell_all(Announce announce, Future<Done> visible);
  Task<> tell(Peer peer, const Announce& announce, std::vector<NodeId>& waiting);
  Duration worth_waiting(NodeId member) const;

  Messenger& messenger_;
  const Ledger& ledger_;
  const Roster& roster_;
  Scope announcements_;
};

}  // namespace trihop::dht
