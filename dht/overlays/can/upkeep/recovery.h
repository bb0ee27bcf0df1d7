#pragma once

#include <vector>

#include "dht/overlays/can/upkeep/refresh.h"
#include "dht/overlays/can/upkeep/ring_search.h"

namespace trihop::dht::can {

/// Section 2.3. Finds the owners of space that the view has no live owner for, and takes it over if there are none.
/// It also finds overlays that have split from this one.
class Recovery {
 public:
  Recovery(Node& node, Refresh& refresh)
      : node_(node), refresh_(refresh), tasks_(node.clock()), meeting_(node.clock()) {}

  /// Starts what the view calls for.
  void review();

  /// Counts time in which something was amiss.
  void beat(Duration elapsed);

  /// Whether the last review found nothing to do, and nothing is under way.
  bool idle() const { return !troubled_ && under_way_.empty(); }

  /// Now and then, looks for this node's own place by way of the member. If another node has it there, the two compare
  /// claims, and the conflict spreads from neighbour to neighbour until one overlay is left.
  void meet(const Peer& member);

 private:
  bool reserve(const Region& region);
  Task<> run_and_release(Region region, Task<> work);
  Task<SearchResult> search(Region point, std::optional<Peer> start = std::nullopt);
  Task<> fill(Gap gap);
  Task<> take_over(Claim claim, bool disowned);
  bool is_abandoned(const Claim& claim) const;
  Duration takeover_delay(const Claim& claim) const;

  Node& node_;
  Refresh& refresh_;
  std::vector<Region> under_way_;
  bool troubled_ = false;
  Duration troubled_for_{};
  Scope tasks_;
  Scope meeting_;
};

}  // namespace trihop::dht::can
