#pragma once

#include <vector>

#include "dht/overlays/fpn/table/jump_table.h"
#include "dht/runtime/clock.h"

namespace trihop::dht::fpn {

/// What one node knows of the key space: the regions that it holds, and their jump tables, which include their
/// neighbours. It keeps nothing else, since no ping would keep that up to date.
class Tables {
 public:
  Tables(const Clock& clock, NodeId self, std::size_t replicas, Digits digits)
      : clock_(clock), self_(self), replicas_(replicas), digits_(digits) {}

  /// Merges the valid records that concern this node. Returns whether the regions that it holds have changed.
  bool learn(std::span<const Region> regions);

  /// Digits only ever grow (section 4.4).
  void widen(Digits digits);

  /// From now on, keeps the tables of these prefixes even if it does not hold them.
  void pin(std::vector<Prefix> anchors);
  void unpin() { pinned_ = false; }

  const RegionMap& map() const { return map_; }
  Digits digits() const { return digits_; }
  const std::vector<Region>& held() const { return held_; }

  /// The prefixes whose tables are kept: those held, or for a node that holds none, those that it held last.
  const std::vector<Prefix>& anchors() const { return anchors_; }

  /// The records in the slices by which this node lost a place, for nodes that still think it a holder.
  std::vector<Region> farewells_in(std::span<const Slice> slices) const;

  /// Rises with every change.
  std::uint64_t revision() const { return revision_; }

 private:
  bool touches_holdings(const Region& region) const;
  bool merge_own(const Region& region);
  bool review_holdings();
  void remember_losses();
  void choose_jump_tables();

  const Clock& clock_;
  NodeId self_;
  std::size_t replicas_;
  Digits digits_;
  RegionMap map_;
  std::vector<Region> held_;
  std::vector<Prefix> anchors_;
  std::vector<Slice> jump_tables_;
  std::vector<Region> farewells_;
  std::uint64_t revision_ = 1;
  bool pinned_ = false;
};

}  // namespace trihop::dht::fpn
