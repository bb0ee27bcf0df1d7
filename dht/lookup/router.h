#pragma once

#include <memory>
#include <vector>

#include "dht/lookup/location.h"
#include "dht/net/messenger.h"
#include "dht/overlay/overlay.h"

namespace trihop::dht {

class Relay;

struct RouterLimits {
  /// Nodes asked in one lookup, the silent ones included.
  std::size_t max_asked = 96;
  Duration step_timeout = 1s;
};

/// Walks the overlay to a key, asking each node on the way for the next. A node that is slow or down is passed over
/// within a few round trips, and a dead end is left by the best detour that an earlier node offered. If the overlay
/// forwards lookups, that is tried first.
class Router {
 public:
  Router(Messenger& messenger, const Overlay& overlay, RouterLimits limits = {});
  ~Router();

  /// Goes all the way to a live holder.
  Task<Result<Location>> locate(Key key);

  /// Stops at the first node that can name the holders, which may be this one, and may be out of date.
  Task<Result<std::vector<Peer>>> holders(Key key);

 private:
  class Walk;

  Task<Result<Location>> look_up(Key key, LookupGoal goal);

  Messenger& messenger_;
  const Overlay& overlay_;
  RouterLimits limits_;
  std::unique_ptr<Relay> relay_;
  Service service_;
};

}  // namespace trihop::dht
