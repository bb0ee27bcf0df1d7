#include <cmath>

#include "tests/dht/overlays/fpn/cluster.h"

namespace trihop::dht::fpn {
namespace {

TEST(FpnRouting, EveryNodeOfASmallClusterNamesEveryKeysHolders) {
  Cluster cluster(1);
  ASSERT_TRUE(cluster.grow_to(16));
  for (int lookup = 0; lookup < 500; ++lookup) {
    const Key key{cluster.simulator().random().next()};
    const Route route = cluster.random_live_node().overlay().route(key);
    ASSERT_EQ(route.holders.size(), 3);
    EXPECT_TRUE(cluster.node_at(route.holders.front()).overlay().holds(key));
  }
}

TEST(FpnRouting, TablesGrowAsTheCubeRootOfTheRegionsWhileDigitsWiden) {
  Cluster cluster(1, 1, {{"digit-bits", "1"}, {"even-bits", "0"}});
  for (const std::size_t size : {6, 48, 384}) {
    while (cluster.size() < size) {
      cluster.add();
      cluster.simulator().run_for(2s / Duration::rep(cluster.size()) + 5ms);
    }
    ASSERT_TRUE(cluster.converges());
    double known = 0;
    for (sim::OverlayNode* node : cluster.live_nodes()) {
      known += static_cast<double>(node->overlay().neighbours().size()) / size;
    }
    // Three tables of n^(1/3) entries, and up to twice that just after the digits have widened.
    const double cube_root = std::cbrt(cluster.region_count());
    EXPECT_GT(known + 3, 2 * cube_root) << size << " nodes";
    EXPECT_LT(known, 6 * cube_root) << size << " nodes";
  }
}

TEST(FpnRouting, DetoursReachEveryLiveHolderWithHalfTheNodesDown) {
  Cluster cluster(1, 3, {{"digit-bits", "1"}, {"even-bits", "0"}});
  while (cluster.size() < 200) {
    cluster.add_node({.repair_after = 24h});
  }
  ASSERT_TRUE(cluster.converges());
  while (cluster.live_nodes().size() > 100) {
    cluster.random_live_node().kill();
  }
  const std::vector<sim::OverlayNode*> live = cluster.live_nodes();
  for (int lookup = 0; lookup < 200; ++lookup) {
    const Key key{cluster.simulator().random().next()};
    if (std::any_of(live.begin(), live.end(), [key](auto* node) { return node->overlay().holds(key); })) {
      EXPECT_TRUE(*cluster.simulator().finish(cluster.random_live_node().router().locate(key)));
    }
  }
}

TEST(FpnRouting, AQuietClusterSendsDigestsAndNoTables) {
  Cluster cluster(1);
  ASSERT_TRUE(cluster.grow_to(9));
  const std::uint64_t frames = cluster.fabric().frames_carried();
  const std::uint64_t bytes = cluster.fabric().bytes_carried();
  cluster.run_for(10s);
  EXPECT_LT((cluster.fabric().bytes_carried() - bytes) / (cluster.fabric().frames_carried() - frames), 150);
}

}  // namespace
}  // namespace trihop::dht::fpn
