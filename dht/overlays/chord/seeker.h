#pragma once

#include "dht/net/messenger.h"
#include "dht/overlays/chord/messages.h"
#include "dht/overlays/chord/tables.h"

namespace trihop::dht::chord {

/// The paper's find_successor (figure 4), for the ring's own upkeep. Unlike a lookup of a key, it names virtual nodes
/// and not just their machines.
class Seeker {
 public:
  Seeker(Messenger& messenger, Tables& tables);

  /// Asks the first machines in turn, and those that they point to. Whole lists come from the successor itself.
  Task<std::optional<Vicinity>> seek(Seek request, std::vector<Peer> first);

  /// Fills each empty finger slot and renews a few of the others, in every upkeep interval (figure 7's fix_fingers).
  Task<> keep_fingers(Random& random);

 private:
  Vicinity answer(const Seek& request) const;
  Task<Result<Vicinity>> ask(Peer machine, Seek request);
  Task<> fix_finger(std::size_t slot);

  Messenger& messenger_;
  Tables& tables_;
  Service service_;
};

}  // namespace trihop::dht::chord
