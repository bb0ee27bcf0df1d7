#include "resolver/write/commit/failed_writes.h"

namespace trihop::resolver {

void FailedWrites::give_up(const std::vector<CatalogEdit>& edits, dht::Position base) {
  for (const CatalogEdit& edit : edits) {
    if (const auto* add = std::get_if<AddVersion>(&edit)) {
      dht::Position& latest = waiting_[add->apex];
      latest = std::max(latest, base);
    }
  }
  if (fencing_.empty()) {
    fencing_.spawn(fence_off_all());
  }
}

dht::Task<> FailedWrites::fence_off_all() {
  while (!waiting_.empty()) {
    const Bases bases = std::exchange(waiting_, {});
    // A proposal that finds no majority would keep this node's next write waiting.
    const dht::Result<> has_majority = co_await proposer_.refresh();
    if (has_majority) {
      dht::Proposer::Draft draft = [this, &bases] { return fence_for(bases); };
      co_await proposer_.propose(std::move(draft));
    }
  }
}

/// A write that a fence shuts out starts again, so the fence is as narrow as the catalog allows. Setting a zone's rules
/// to what they are raises that zone's alone. A zone that does not exist has only the floor, which is common to all.
dht::Result<dht::Change> FailedWrites::fence_for(const Bases& bases) const {
  std::vector<CatalogEdit> edits;
  dht::Stamp floor = 0;
  for (const auto& [apex, base] : bases) {
    if (!catalog_.admits(apex, base)) {
      continue;
    }
    if (const ZoneEntry* zone = catalog_.find(apex)) {
      edits.emplace_back(SetAccess{apex, zone->access});
    } else {
      floor = std::max(floor, base + 1);
    }
  }
  if (floor != 0) {
    edits.emplace_back(RaiseFences{floor});
  }
  if (edits.empty()) {
    return dht::failure("the fences are high enough");
  }
  return dht::as_upkeep(to_change(edits));
}

}  // namespace trihop::resolver
