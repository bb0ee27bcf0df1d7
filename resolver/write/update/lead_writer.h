#pragma once

#include "dht/cluster/cluster.h"

namespace trihop::resolver {

/// Nodes that propose at once undo each other's work. So while the cluster is busy, one node that has clients of its
/// own says that it is writing, and the others send it their updates. When it stops saying so, each applies its own
/// again. Nodes may disagree about it for a while, which costs time and nothing else. It needs level 2.
class LeadWriter {
 public:
  /// How long a claim counts. It is repeated at half of that.
  static constexpr dht::Duration claim_span = std::chrono::seconds(1);

  explicit LeadWriter(dht::Cluster& cluster);

  /// The node that should apply an update that has arrived here, which may be this one.
  dht::Peer choose();

 private:
  struct Claim;

  dht::Task<> watch_decisions();
  void note_claim(const dht::Peer& writer);
  bool is_current() const;

  dht::Messenger& messenger_;
  dht::Consensus& consensus_;
  dht::Peer writer_;
  dht::Instant claimed_at_;
  std::optional<dht::Instant> last_decision_at_;
  dht::Scope watching_;
  dht::Service service_;
};

}  // namespace trihop::resolver
