#include "dht/consensus/decision.h"

namespace trihop::dht {

bool Charter::is_keeper(NodeId node) const {
  return std::find(keepers.begin(), keepers.end(), node) != keepers.end();
}

void Charter::apply(const RosterChange& change) {
  for (const auto& [id, member] : change.set) {
    members[id] = member;
  }
  for (const NodeId id : change.remove) {
    members.erase(id);
  }
  if (change.keepers) {
    keepers = *change.keepers;
  }
}

}  // namespace trihop::dht
