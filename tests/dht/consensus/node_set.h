#pragma once

// The few nodes of a model, and sets of them as bits.

#include <vector>

#include "dht/key.h"

namespace trihop::dht::model {

using NodeSet = std::uint8_t;

constexpr int most_nodes = 4;

constexpr bool has(NodeSet set, int node) {
  return (set >> node & 1) != 0;
}

inline NodeId node_id(int node) {
  return NodeId{static_cast<std::uint64_t>(node) + 1};
}

/// Worked out once for each set, since the models ask millions of times.
struct NodeSetParts {
  std::vector<int> nodes;
  std::vector<NodeId> ids;
  std::vector<NodeSet> subsets;
};

inline const auto node_set_parts = [] {
  std::array<NodeSetParts, 1 << most_nodes> all;
  for (std::size_t set = 0; set < all.size(); ++set) {
    for (int node = 0; node < most_nodes; ++node) {
      if (has(set, node)) {
        all[set].nodes.push_back(node);
        all[set].ids.push_back(node_id(node));
      }
    }
    for (NodeSet subset = set; subset != 0; subset = (subset - 1) & set) {
      all[set].subsets.push_back(subset);
    }
  }
  return all;
}();

inline const std::vector<int>& nodes_in(NodeSet set) {
  return node_set_parts[set].nodes;
}

inline const std::vector<NodeId>& ids_in(NodeSet set) {
  return node_set_parts[set].ids;
}

/// All but the empty one.
inline const std::vector<NodeSet>& subsets_of(NodeSet set) {
  return node_set_parts[set].subsets;
}

}  // namespace trihop::dht::model
