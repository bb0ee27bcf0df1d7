#include <algorithm>

#include "tests/dht/overlays/fpn/cluster.h"

namespace trihop::dht::fpn {
namespace {

TEST(FpnPlacement, NineNodesEvenOutWithinSecondsOfJoining) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Cluster cluster(seed);
    ASSERT_TRUE(cluster.grow_to(4));
    cluster.bytes_stored = 1 << 20;
    while (cluster.size() < 9) {
      cluster.add();
    }
    cluster.run_for(7s);
    EXPECT_TRUE(cluster.all_settled()) << "seed " << seed;
    for (sim::OverlayNode* node : cluster.live_nodes()) {
      EXPECT_NEAR(Cluster::share_of(*node), 1.0 / 3, 0.05) << "seed " << seed;
    }
  }
}

TEST(FpnPlacement, SharesAreInProportionToWeights) {
  Cluster cluster(1);
  for (const double weight : {1.0, 2.0, 0.25, 1.0, 4.0, 1.0, 2.0, 0.75, 1.0, 3.0}) {
    cluster.add(weight);
  }
  ASSERT_TRUE(cluster.converges());
  for (sim::OverlayNode* node : cluster.live_nodes()) {
    EXPECT_NEAR(Cluster::share_of(*node) / (3 * node->settings().weight / 16), 1, 0.25);
  }
}

TEST(FpnPlacement, ARegionWithDataChangesOneHolderAtATime) {
  Cluster cluster(1);
  ASSERT_TRUE(cluster.grow_to(3));
  cluster.bytes_stored = 1 << 20;
  while (cluster.size() < 12) {
    cluster.add();
  }
  const auto holders_now = [&cluster](std::uint64_t region) {
    std::vector<sim::OverlayNode*> holders = cluster.live_nodes();
    std::erase_if(holders, [region](auto* node) { return !node->overlay().holds({region << 59}); });
    return holders;
  };
  std::map<std::uint64_t, std::vector<sim::OverlayNode*>> before;
  for (int second = 0; second < 10; ++second) {
    for (std::uint64_t region = 0; region < 32; ++region) {
      const std::vector<sim::OverlayNode*> now = holders_now(region);
      const auto went = [&now](auto* node) { return std::find(now.begin(), now.end(), node) == now.end(); };
      EXPECT_LE(std::count_if(before[region].begin(), before[region].end(), went), 1) << "region " << region;
      before[region] = now;
    }
    cluster.run_for(1s);
  }
}

TEST(FpnPlacement, AHolderStaysWhileItsFellowIsStillCopying) {
  Cluster cluster(1, 2);
  ASSERT_TRUE(cluster.grow_to(1));
  cluster.bytes_stored = 1 << 20;
  std::uint64_t copied = 1;
  while (cluster.size() < 3) {
    cluster.add().stored_between = [&copied](Key, Key) { return copied; };
    cluster.run_for(1s);
  }
  for (; copied < 10; ++copied) {
    cluster.run_for(1s);
    EXPECT_EQ(Cluster::share_of(cluster.node(0)), 1) << "it has the only whole copy";
  }
  ASSERT_TRUE(cluster.converges());
  EXPECT_NEAR(Cluster::share_of(cluster.node(0)), 2.0 / 3, 0.05);
}

class FpnSlots : public testing::Test {
 protected:
  static constexpr std::uint64_t slot = 1000;

  void begin(std::uint32_t replicas, const std::string& oversubscribe, const std::vector<std::uint64_t>& capacities) {
    cluster = std::make_unique<Cluster>(1, replicas,
                                        std::map<std::string, std::string>{{"slot-bytes", std::to_string(slot)},
                                                                           {"oversubscribe", oversubscribe},
                                                                           {"full-at", "1"},
                                                                           {"even-below", "0"}});
    for (const std::uint64_t capacity : capacities) {
      cluster->add(1, capacity);
      cluster->run_for(1s);
    }
  }

  void fill_to(std::uint64_t bytes) {
    while (cluster->bytes_stored < bytes) {
      cluster->bytes_stored = std::min(bytes, cluster->bytes_stored + slot / 2);
      cluster->run_for(1s);
    }
    ASSERT_TRUE(cluster->converges());
  }

  void expect_none_overfull() {
    for (sim::OverlayNode* node : cluster->live_nodes()) {
      EXPECT_LE(Cluster::share_of(*node) * cluster->bytes_stored, node->settings().capacity);
      EXPECT_LT(node->overlay().sketch().size(), 2 * node->settings().capacity / slot);
    }
  }

  std::unique_ptr<Cluster> cluster;
};

TEST_F(FpnSlots, ARegionSplitsOnlyWhenItIsFull) {
  begin(1, "on", {4 * slot});
  const std::size_t regions = cluster->region_count();
  fill_to(regions * slot);
  EXPECT_EQ(cluster->region_count(), regions);
  fill_to(regions * slot + 100);
  EXPECT_EQ(cluster->region_count(), 2 * regions);
}

TEST_F(FpnSlots, AJoinerGetsAnEagerlySplitRegionWhenNobodyHasTwo) {
  begin(1, "on", {slot, slot, slot, slot});
  ASSERT_TRUE(cluster->converges());
  EXPECT_EQ(cluster->region_count(), 4);
}

TEST_F(FpnSlots, WithoutOversubscriptionANodeHoldsNRegionsAtMost) {
  begin(1, "off", std::vector<std::uint64_t>(9, 4 * slot));
  fill_to(17 * slot);
  for (sim::OverlayNode* node : cluster->live_nodes()) {
    EXPECT_LE(node->overlay().sketch().size(), 4);
  }
}

TEST_F(FpnSlots, OversubscriptionReachesTheGuaranteedUtilisation) {
  for (const std::uint64_t nodes : {6, 7, 9, 11}) {
    begin(1, "on", std::vector<std::uint64_t>(nodes, 4 * slot));
    fill_to(nodes * 3 * slot);
    expect_none_overfull();
  }
}

TEST_F(FpnSlots, UnevenCapacitiesFillWithThreeCopies) {
  begin(3, "on", {4 * slot, 16 * slot, 8 * slot, 3 * slot, 12 * slot, 5 * slot, 16 * slot, 8 * slot});
  fill_to(72 * slot * 3 / 4 / 3);
  expect_none_overfull();
}

TEST_F(FpnSlots, AFullClusterRestsUntilANodeIsAdded) {
  begin(1, "on", {4 * slot, 4 * slot});
  fill_to(10 * slot);
  cluster->add(1, 8 * slot);
  ASSERT_TRUE(cluster->converges());
  expect_none_overfull();
}

}  // namespace
}  // namespace trihop::dht::fpn
