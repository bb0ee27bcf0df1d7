#pragma once

#include <set>

#include "dht/hot_spots/context.h"

namespace trihop::dht::hot_spots {

/// Makes a home that has just started warm at once: before it produces an item, it looks in the caches of the nodes
/// that would have asked it, or stood in for it. It stops asking a node whose cache turns out to be younger than its
/// own, so a cluster that starts together pays almost nothing.
class Recall {
 public:
  /// Few items that were cached before the start outlive this.
  static constexpr Duration period = std::chrono::hours(1);

  /// The other holders, then the closest neighbours.
  static constexpr std::size_t max_asked = 12;

  explicit Recall(Context& context) : context_(context), started_(context.now()) {}

  Task<std::optional<Copy>> find(const Shelf& shelf, LookUp request);

 private:
  std::vector<Peer> peers_to_ask(const Shelf& shelf, const LookUp& request) const;

  Context& context_;
  Instant started_;
  std::set<std::pair<ItemKind, NodeId>> younger_;
};

}  // namespace trihop::dht::hot_spots
