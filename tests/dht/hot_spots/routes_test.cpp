// Lookups along routes that the test lays out, right or wrong.

#include <gtest/gtest.h>

#include "dht/hot_spots/simulated_cache.h"
#include "dht/sim/fabric.h"

namespace trihop::dht {
namespace {

class FixedOverlay final : public Overlay {
 public:
  void start(std::span<const Peer> /*contacts*/) override {}
  void leave() override {}
  Route route(Key /*key*/) const override { return way; }
  bool holds(Key /*key*/) const override { return !way.holders.empty(); }
  std::vector<Peer> neighbours() const override { return beside; }
  bool settled() const override { return true; }
  void meet(const Peer& /*peer*/) override {}
  void forget(NodeId /*node*/) override {}
  std::vector<RegionSketch> sketch() const override { return {}; }

  Route way;
  std::vector<Peer> beside;
};

struct RoutedNode {
  RoutedNode(sim::Simulator& simulator, sim::Fabric& fabric, const sim::SimulatedCacheSettings& settings)
      : port(fabric),
        peer{NodeId{port.index() + 1}, port.address()},
        messenger(simulator, port, peer, 1),
        cache(messenger, overlay, simulator.random(), settings) {}

  sim::Fabric::Port port;
  Peer peer;
  Messenger messenger;
  FixedOverlay overlay;
  sim::SimulatedCache cache;
};

class Routes : public testing::Test {
 protected:
  /// Each node routes to the next, and the last is the home.
  void lay_line(std::size_t length) {
    while (nodes_.size() < length) {
      nodes_.emplace_back(simulator_, fabric_, settings_);
    }
    for (std::size_t node = 0; node + 1 < length; ++node) {
      nodes_[node].overlay.way.next = {nodes_[node + 1].peer};
    }
    nodes_.back().overlay.way.holders = {nodes_.back().peer};
  }

  bool finds(std::size_t node, std::uint64_t item) {
    return simulator_.finish(nodes_[node].cache.get(item))->has_value();
  }
  const HotSpotCounters& counters(std::size_t node) { return nodes_[node].cache.hot_spots().counters(); }

  sim::Simulator simulator_{1};
  sim::Fabric fabric_{simulator_};
  sim::SimulatedCacheSettings settings_;
  std::deque<RoutedNode> nodes_;
};

TEST_F(Routes, NodesOnTheWayCacheTheReply) {
  lay_line(5);
  nodes_[0].overlay.way.next = {nodes_[2].peer};
  EXPECT_TRUE(finds(0, 7));
  EXPECT_TRUE(finds(1, 7));
  EXPECT_EQ(counters(0).hops, 3);
  EXPECT_EQ(counters(1).hops, 1);
  EXPECT_EQ(counters(4).requests, 1);
}

TEST_F(Routes, ASecondLookupOfWhatAnyHolderCanGiveGoesStraightThere) {
  settings_.policy.only_at_home = false;
  settings_.capacity = 0;
  lay_line(4);
  EXPECT_TRUE(finds(0, 7));
  EXPECT_TRUE(finds(0, 7));
  EXPECT_EQ(counters(0).hops, 3 + 1);
}

TEST_F(Routes, ACrowdIsAskedToPassItsCopiesOn) {
  settings_.hot_spots.push_threshold = 1;
  lay_line(4);
  for (std::size_t node = 0; node < 2; ++node) {
    nodes_[node].overlay.way.next = {nodes_[3].peer};
    nodes_[node].overlay.beside = {nodes_[2].peer};
    EXPECT_TRUE(finds(node, 7));
    simulator_.run_for(10ms);
    EXPECT_EQ(nodes_[2].cache.hot_spots().pushed_copies(), node);
  }
}

TEST_F(Routes, ALookupGoesNoFurtherThanTheHopLimit) {
  lay_line(HotSpots::max_hops + 2);
  EXPECT_FALSE(finds(0, 7));
  EXPECT_TRUE(finds(1, 7));
}

TEST_F(Routes, LookupsThatWaitForEachOtherInACircleBreakOut) {
  lay_line(4);
  nodes_[2].overlay.way.next = {nodes_[0].peer};
  for (std::size_t node = 0; node < 3; ++node) {
    nodes_[node].overlay.way.next.push_back(nodes_[3].peer);
  }
  std::array<std::optional<Copy>, 3> copies;
  Scope clients(simulator_);
  for (std::size_t node = 0; node < 3; ++node) {
    clients.spawn_into(copies[node], nodes_[node].cache.get(7));
  }
  simulator_.run_for(1s);
  EXPECT_TRUE(copies[0] && copies[1] && copies[2]);
}

TEST_F(Routes, APushedCopyAnswersOrForwardsByChance) {
  constexpr std::size_t items = 200;
  settings_.hot_spots.push_threshold = 1;
  lay_line(4);
  nodes_[0].overlay.way.next = {nodes_[3].peer};
  nodes_[3].overlay.beside = {nodes_[2].peer};
  for (std::uint64_t item = 0; item < items; ++item) {
    EXPECT_TRUE(finds(0, item));
    simulator_.run_for(10ms);
    EXPECT_TRUE(finds(1, item));
  }
  EXPECT_EQ(counters(2).answered_from_pushed + counters(2).forwarded_by_chance, items);
  EXPECT_NEAR(counters(2).answered_from_pushed, items * settings_.hot_spots.answer_chance, 25);
}

}  // namespace
}  // namespace trihop::dht
