#pragma once

#include <map>

#include "dht/lookup/location.h"
#include "dht/net/messenger.h"
#include "dht/overlay/overlay.h"
#include "dht/runtime/future.h"

namespace trihop::dht {

/// Lookups in the recursive style: each node hands the lookup to the next, and the last tells the first. A hop then
/// costs one trip instead of two, but nobody can back out of a dead end.
class Relay {
 public:
  Relay(Messenger& messenger, const Overlay& overlay, std::size_t max_hops);

  /// Nothing if the lookup met a dead end, or was lost.
  Task<std::optional<Location>> look_up(Key key, LookupGoal goal);

 private:
  struct Pass;
  struct Outcome;

  Task<> pass_on(Pass lookup);

  Messenger& messenger_;
  const Overlay& overlay_;
  std::size_t max_hops_;
  std::uint64_t next_id_ = 0;
  std::map<std::pair<std::uint64_t, Key>, Future<Location>> awaited_;
  Scope passing_;
  Service service_;
};

}  // namespace trihop::dht
