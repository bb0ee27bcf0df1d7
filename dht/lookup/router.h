#pragma once

#include <vector>

#include "dht/net/messenger.h"
#include "dht/overlay/overlay.h"

namespace trihop::dht {

struct Location {
  /// As the last node of the path, which is one of them, names them.
  std::vector<Peer> holders;

  /// The nodes that answered, from this one to a holder.
  std::vector<Peer> path;

  std::size_t hops() const { return path.size() - 1; }
};

struct RouterLimits {
  /// Nodes asked in one lookup, the silent ones included.
  std::size_t max_asked = 96;
  Duration step_timeout = 1s;
};

/// Walks the overlay to a key, asking each node on the way for the next. A node that is slow or down is passed over
/// within a few round trips, and a dead end is left by the best detour that an earlier node offered.
class Router {
 public:
  Router(Messenger& messenger, const Overlay& overlay, RouterLimits limits = {});

  /// Goes all the way to a live holder.
  Task<Result<Location>> locate(Key key);

  /// Stops at the first node that can name the holders, which may be this one, and may be out of date.
  Task<Result<std::vector<Peer>>> holders(Key key);

 private:
  class Walk;

  Messenger& messenger_;
  const Overlay& overlay_;
  RouterLimits limits_;
  Service service_;
};

}  // namespace trihop::dht
