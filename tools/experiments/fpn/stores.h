#pragma once

#include <deque>
#include <vector>

#include "dht/overlays/fpn/table/prefix.h"
#include "dht/sim/overlay_world.h"

namespace trihop::tools::experiments::fpn {

/// Stands in for the block stores of a simulated network. A key takes one byte, and moves with its region at once.
class Stores {
 public:
  explicit Stores(dht::sim::OverlayWorld& world) : world_(world) {}

  /// Gives the world's newest node its store.
  void attach(dht::sim::OverlayNode& node);

  void write_random_keys(std::size_t count);

  /// How many keys each region of a node has.
  std::vector<std::uint64_t> region_sizes(std::size_t node) const;

  std::uint64_t keys_stored() const { return keys_.size(); }
  std::uint64_t keys_moved() const { return keys_moved_; }

  /// Of those, the ones in each node's first region.
  std::uint64_t keys_moved_to_joiners() const { return keys_moved_to_joiners_; }

 private:
  struct Store {
    std::vector<dht::fpn::Prefix> regions;
    dht::Timer review;
  };

  std::uint64_t keys_between(dht::Key first, dht::Key last) const;
  std::uint64_t keys_in(dht::fpn::Prefix prefix) const { return keys_between(prefix.first(), prefix.last()); }
  void review(std::size_t node);

  dht::sim::OverlayWorld& world_;
  std::vector<dht::Key> keys_;
  std::deque<Store> stores_;
  std::uint64_t keys_moved_ = 0;
  std::uint64_t keys_moved_to_joiners_ = 0;
};

}  // namespace trihop::tools::experiments::fpn
