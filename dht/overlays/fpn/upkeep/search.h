#pragma once

#include "dht/overlays/fpn/pnode.h"

namespace trihop::dht::fpn {

/// Finds records that lie outside this node's tables, by walking other nodes' tables.
class Search {
 public:
  struct Outcome {
    /// The key's region, as the first node that knew it has it.
    std::optional<Region> region;

    /// The other regions that the nodes on the way named.
    std::vector<Region> passed;
  };

  explicit Search(Pnode& node);

  /// Starts at one of the peers, the first preferred. Each node asked names `breadth` regions.
  Task<Outcome> find(Key key, std::vector<Peer> starts, std::uint8_t breadth);

  /// The other nodes that hold this node's best steps to the key.
  std::vector<Peer> steps_to(Key key, std::size_t regions) const;

 private:
  Pnode& node_;
  Service service_;
};

}  // namespace trihop::dht::fpn
