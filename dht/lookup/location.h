#pragma once

#include <optional>
#include <vector>

#include "dht/overlay/overlay.h"

namespace trihop::dht {

struct Location {
  /// As the last node of the path, which is one of them, names them.
  std::vector<Peer> holders;

  /// The nodes that answered, from this one to a holder.
  std::vector<Peer> path;

  /// The nodes that were asked and gave no answer in time. They are not hops. It is not known for a lookup that the
  /// nodes have handed on, and is not sent.
  std::optional<std::size_t> failed_tries;

  std::size_t hops() const { return path.size() - 1; }

  static auto fields(auto& self) { return std::tie(self.holders, self.path); }
};

enum class LookupGoal : std::uint8_t { reach_holder, name_holders };

/// Whether a lookup ends at the node that knows this route.
inline bool is_met(LookupGoal goal, const Route& route, NodeId node) {
  return goal == LookupGoal::name_holders ? !route.holders.empty() : contains(route.holders, node);
}

}  // namespace trihop::dht
