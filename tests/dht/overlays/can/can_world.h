#pragma once

#include <gtest/gtest.h>

#include "dht/overlays/can/can_overlay.h"
#include "dht/sim/overlay_world.h"

namespace trihop::dht::can {

/// A simulated CAN, and what must be true of it when it has settled.
class CanWorld : public sim::OverlayWorld {
 public:
  static constexpr Duration repair_after = 3s;

  CanWorld(std::uint64_t seed, std::uint32_t replicas, std::map<std::string, std::string> options = {})
      : OverlayWorld(seed, {"can", replicas, std::move(options)}) {}

  static const View& view_of(sim::OverlayNode& node) { return dynamic_cast<CanOverlay&>(node.overlay()).view(); }

  sim::OverlayNode& add(double weight = 1) { return add_node({.weight = weight, .repair_after = repair_after}); }

  /// Adds nodes one after another, and expects them to converge.
  void grow_to(std::size_t nodes);

  /// With introductions.
  void run_for(Duration span);

  /// Whether it settles, the owned regions then cover each reality exactly once, every claim that any node knows is its
  /// owners', and each key's holders are enough, agree, and are found.
  testing::AssertionResult converges();

  double mean_hops();

 private:
  testing::AssertionResult tiles_the_space();
  testing::AssertionResult agrees_on(Key key);
};

}  // namespace trihop::dht::can
