#pragma once

#include <map>

#include "dht/overlays/fpn/upkeep/pings.h"
#include "dht/overlays/fpn/upkeep/search.h"

namespace trihop::dht::fpn {

/// Mends the key space after failures. The first surviving holder of a region strikes out those that are gone, a
/// neighbour takes over a region that has none left, and overlays that have split apart are joined again. The vacancies
/// that this leaves are for Offers to fill.
class Recovery {
 public:
  Recovery(Pnode& node, Pings& pings, Search& search)
      : node_(node),
        pings_(pings),
        search_(search),
        exploring_(node.messenger.clock()),
        meeting_(node.messenger.clock()) {}

  void beat();

  /// Looks up one of this node's own regions by way of the peer. Another answer than its own means another overlay.
  void meet(const Peer& peer);

  bool settled() const { return node_.links.gaps().empty() && node_.links.unanswered().empty(); }

 private:
  void strike_out_the_gone();
  void adopt_orphans();
  void mend_gaps();
  Task<> explore(Prefix gap);
  Task<> compare_views(Peer peer);

  Pnode& node_;
  Pings& pings_;
  Search& search_;
  std::map<Prefix, Instant> gap_since_;
  Scope exploring_;
  Scope meeting_;
};

}  // namespace trihop::dht::fpn
