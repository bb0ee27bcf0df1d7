#pragma once

#include "dht/cluster/cluster.h"
#include "wire/name.h"

namespace trihop::resolver {

/// A zone's steward is the node that talks to outside servers about it, and at level 1 batches its updates: the first
/// holder of the zone's key that answers. Nodes may disagree about it for a while, which costs time and nothing else.
class Stewards {
 public:
  explicit Stewards(dht::Cluster& cluster);

  /// A node that has just shown itself fit, or else this one. Callers that ask at about the same time share the work.
  dht::Task<dht::Peer> find(wire::Name apex);

  /// Whether find() would probably give this node. It sends nothing.
  bool seems_own(wire::NameView apex) const;

  /// The first of them that shows itself fit now, or else this node.
  dht::Task<dht::Peer> first_fit(std::vector<dht::Peer> candidates);

 private:
  dht::Task<> search(wire::Name apex, dht::Future<dht::Peer> found);
  bool is_fit() const;

  dht::Cluster& cluster_;
  dht::Messenger& messenger_;
  std::map<wire::Name, dht::Future<dht::Peer>> searches_;
  dht::Scope searchers_;
  dht::Service service_;
};

}  // namespace trihop::resolver
