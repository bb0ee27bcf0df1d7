#pragma once

#include <gtest/gtest.h>

#include <memory>

#include "dht/overlays/kinds.h"
#include "dht/sim/overlay_world.h"

namespace trihop::dht {

/// What overlay.h promises, asked of every overlay. The parameter is the overlay's name.
class OverlayContract : public testing::TestWithParam<std::string_view> {
 protected:
  using Node = sim::OverlayNode;
  using Nodes = std::vector<Node*>;

  static constexpr Duration repair_after = 15s;

  OverlayContract() { begin(1); }

  /// Starts again with an empty world.
  void begin(std::uint64_t seed, std::uint32_t replicas = 3);

  Node& add(double weight = 1);

  /// Adds nodes one after another, and expects them to settle.
  void grow_to(std::size_t size);

  void run_for(Duration span);

  /// Drops all frames from the first nodes to the second.
  void cut(const Nodes& from, const Nodes& to);

  Nodes nodes(std::size_t first, std::size_t count);
  Nodes live_but(const Nodes& absent);
  Nodes holders_of(Key key);

  /// The fraction of all keys that the node holds.
  static double share_of(Node& node);

  /// For each of keys(), the holders that the node names if it is one, and otherwise none.
  std::vector<std::vector<Peer>> holdings_of(Node& node) const;

  /// Whether each key has the right number of holders among these nodes, who agree, and whom lookups find.
  testing::AssertionResult agree(const Nodes& members);

  /// Whether the world settles, and then all its live nodes agree.
  testing::AssertionResult converges();

  /// Whether these nodes come to agree among themselves, whatever the others do.
  testing::AssertionResult converge_apart(const Nodes& members);

  Result<Location> locate(Node& from, Key key);

  sim::OverlayWorld& world() { return *world_; }
  const std::vector<Key>& keys() const { return keys_; }

 private:
  testing::AssertionResult agree_on(Key key, const Nodes& members);

  std::unique_ptr<sim::OverlayWorld> world_;
  std::vector<Key> keys_;
};

}  // namespace trihop::dht
