#pragma once

#include "dht/consensus/proposer.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver {

/// Fences off the writes that this node has given up, so that every node collects their blocks now, and not only when
/// it takes them for abandoned. Without a majority of keepers it leaves them to that.
class FailedWrites {
 public:
  FailedWrites(dht::Clock& clock, dht::Proposer& proposer, const Catalog& catalog)
      : proposer_(proposer), catalog_(catalog), fencing_(clock) {}

  /// A write of these edits has stored blocks stamped with `base`, and will never commit.
  void give_up(const std::vector<CatalogEdit>& edits, dht::Position base);

 private:
  /// The latest base of a failed write to each zone.
  using Bases = std::map<wire::Name, dht::Position>;

  dht::Task<> fence_off_all();
  dht::Result<dht::Change> fence_for(const Bases& bases) const;

  dht::Proposer& proposer_;
  const Catalog& catalog_;
  Bases waiting_;
  dht::Scope fencing_;
};

}  // namespace trihop::resolver
