#pragma once

#include <gtest/gtest.h>

#include <map>

#include "dht/sim/overlay_world.h"

namespace trihop::dht::fpn {

/// A simulated FPN cluster, which it checks region by region and not by samples.
class Cluster : public sim::OverlayWorld {
 public:
  static constexpr Duration repair_after = 2s;

  explicit Cluster(std::uint64_t seed, std::uint32_t replicas = 3, std::map<std::string, std::string> options = {})
      : OverlayWorld(seed, {"fpn", replicas, std::move(options)}) {}

  /// With a capacity, the node stores bytes_stored, spread evenly over the key space, as far as its regions go.
  sim::OverlayNode& add(double weight = 1, std::uint64_t capacity = 0);

  /// Adds the nodes all at once, and settles.
  testing::AssertionResult grow_to(std::size_t count);

  /// Runs with introductions.
  void run_for(Duration span);

  /// Whether it settles, and then every region has its full number of holders, who agree, every node but those that
  /// left has a share, and lookups take three hops at most.
  testing::AssertionResult converges();

  static double share_of(sim::OverlayNode& node);
  std::size_t region_count();

  std::uint64_t bytes_stored = 0;

 private:
  testing::AssertionResult holders_agree();
};

}  // namespace trihop::dht::fpn
