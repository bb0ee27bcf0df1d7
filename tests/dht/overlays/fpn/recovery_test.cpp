#include <algorithm>

#include "tests/dht/overlays/fpn/cluster.h"

namespace trihop::dht::fpn {
namespace {

void cut_apart(Cluster& cluster, std::span<sim::OverlayNode* const> side, bool both_ways) {
  for (sim::OverlayNode* inside : side) {
    for (sim::OverlayNode* outside : cluster.live_nodes()) {
      if (std::find(side.begin(), side.end(), outside) == side.end()) {
        cluster.fabric().cut(inside->port().index(), outside->port().index());
        if (both_ways) {
          cluster.fabric().cut(outside->port().index(), inside->port().index());
        }
      }
    }
  }
}

void strike_at_random(Cluster& cluster) {
  Random& random = cluster.simulator().random();
  std::vector<sim::OverlayNode*> some = cluster.live_nodes();
  random.shuffle(some);
  some.resize(random.below(some.size()));
  switch (random.below(7)) {
    case 0:
      std::for_each(some.begin(), some.end(), [](auto* node) { node->kill(); });
      break;
    case 1:
      for (std::size_t index = 0; index < cluster.size(); ++index) {
        if (random.chance(0.6)) {
          cluster.restart(cluster.node(index));
        }
      }
      break;
    case 2:
      cut_apart(cluster, some, random.chance(0.7));
      break;
    case 3:
      cluster.fabric().mend_all_cuts();
      break;
    case 4:
      cluster.fabric().conditions() = {.most_delay = random.between(1ms, 300ms), .loss = 0.3 * random.fraction()};
      break;
    case 5:
      cluster.random_live_node().overlay().leave();
      break;
    default:
      for (std::uint64_t joiners = 1 + random.below(4); joiners > 0; --joiners) {
        cluster.add(1 + static_cast<double>(random.below(3)));
      }
  }
}

TEST(FpnRecovery, ConvergesAfterAnyMixOfFaults) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    Cluster cluster(seed, 1 + seed % 3, {{"digit-bits", seed % 2 == 0 ? "5" : "1"}});
    Random& random = cluster.simulator().random();
    cluster.bytes_stored = 1 << 20;
    ASSERT_TRUE(cluster.grow_to(1 + random.below(24))) << "seed " << seed;
    for (int strike = 0; strike < 10; ++strike) {
      strike_at_random(cluster);
      cluster.run_for(random.between(0s, 6s));
    }
    cluster.fabric().mend_all_cuts();
    cluster.fabric().conditions() = {};
    for (sim::OverlayNode* node : cluster.live_nodes()) {
      cluster.restart(*node);
    }
    EXPECT_TRUE(cluster.converges()) << "seed " << seed;
  }
}

TEST(FpnRecovery, SidesThatSplitDifferentlyMerge) {
  Cluster cluster(1, 2, {{"digit-bits", "1"}});
  ASSERT_TRUE(cluster.grow_to(40));
  const std::vector<sim::OverlayNode*> nodes = cluster.live_nodes();
  cut_apart(cluster, std::span(nodes).first(13), true);
  ASSERT_TRUE(cluster.settle());
  double total = 0;
  for (sim::OverlayNode* node : nodes) {
    total += Cluster::share_of(*node);
  }
  EXPECT_EQ(total, 2 * 2) << "each side holds two copies of everything";
  cluster.fabric().mend_all_cuts();
  EXPECT_TRUE(cluster.converges());
}

TEST(FpnRecovery, AHolderIsReplacedWithinSecondsOfRepairAfter) {
  Cluster cluster(1);
  cluster.bytes_stored = 1 << 20;
  ASSERT_TRUE(cluster.grow_to(9));
  cluster.node(0).port().set_unplugged(true);
  cluster.node(1).kill();
  cluster.run_for(Cluster::repair_after + 5s);
  cluster.node(0).kill();
  EXPECT_TRUE(cluster.all_settled());
  EXPECT_TRUE(cluster.converges());
}

TEST(FpnRecovery, AForgottenNodeThatReturnsGetsAShareAgain) {
  Cluster cluster(1);
  ASSERT_TRUE(cluster.grow_to(6));
  cluster.node(2).kill();
  for (sim::OverlayNode* node : cluster.live_nodes()) {
    node->overlay().forget(cluster.node(2).peer().id);
  }
  ASSERT_TRUE(cluster.converges());
  cluster.restart(cluster.node(2));
  EXPECT_TRUE(cluster.converges());
}

TEST(FpnRecovery, AllRestartAtNewAddresses) {
  for (const std::size_t size : {2, 9, 40}) {
    Cluster cluster(size);
    ASSERT_TRUE(cluster.grow_to(size));
    for (sim::OverlayNode* node : cluster.live_nodes()) {
      sim::OverlayNode& machine = cluster.add();
      machine.kill();
      node->kill();
      machine.inherit(*node);
    }
    for (std::size_t index = size; index < cluster.size(); ++index) {
      cluster.restart(cluster.node(index));
    }
    EXPECT_TRUE(cluster.converges()) << size << " nodes";
  }
}

}  // namespace
}  // namespace trihop::dht::fpn
