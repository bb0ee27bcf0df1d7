#include <algorithm>

#include "tests/dht/overlay/contract.h"

namespace trihop::dht {
namespace {

TEST_P(OverlayContract, AFounderHoldsEverythingAtOnce) {
  Node& founder = add();
  EXPECT_TRUE(agree({&founder}));
  EXPECT_TRUE(founder.overlay().neighbours().empty());
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, HoldersAgreeAtEverySizeFromOneUp) {
  for (const std::uint32_t replicas : {1, 2, 3, 5}) {
    begin(replicas, replicas);
    while (world().size() < 7) {
      add();
      ASSERT_TRUE(converges()) << replicas << " replicas";
    }
  }
}

TEST_P(OverlayContract, ManyJoinAtOnce) {
  grow_to(1);
  while (world().size() < 32) {
    add();
  }
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, AJoinerRoutesBeforeItHasAShare) {
  grow_to(5);
  Node& joiner = add();
  const Route route = joiner.overlay().route(keys().back());
  EXPECT_FALSE(route.holders.empty() && route.next.empty());
  EXPECT_TRUE(locate(joiner, keys().back()));
}

TEST_P(OverlayContract, AJoinerKeepsTryingUntilItIsHeard) {
  grow_to(4);
  Node& joiner = add();
  joiner.port().set_unplugged(true);
  run_for(repair_after / 2);
  EXPECT_FALSE(joiner.overlay().settled());
  joiner.port().set_unplugged(false);
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, ALeaverHandsOverWithoutWaitingForRepair) {
  grow_to(6);
  for (Node* leaver : nodes(0, 5)) {
    leaver->overlay().leave();
    ASSERT_TRUE(world().simulator().run_until([leaver] { return leaver->overlay().settled(); }, repair_after - 2s));
    EXPECT_EQ(share_of(*leaver), 0);
    ASSERT_TRUE(converge_apart(live_but({leaver})));
    EXPECT_EQ(share_of(*leaver), 0) << "it takes no more";
    EXPECT_TRUE(locate(*leaver, keys().back())) << "it goes on routing";
    leaver->kill();
    ASSERT_TRUE(converges());
  }
}

TEST_P(OverlayContract, TheOthersKnowOnceALeaverIsSettled) {
  grow_to(7);
  Node& leaver = world().node(2);
  leaver.overlay().leave();
  ASSERT_TRUE(world().simulator().run_until([&leaver] { return leaver.overlay().settled(); }, 1min));
  leaver.kill();
  run_for(repair_after / 2);
  EXPECT_TRUE(agree(world().live_nodes()));
}

TEST_P(OverlayContract, SeveralLeaveWhileOthersJoin) {
  grow_to(8);
  const Nodes leavers = nodes(0, 3);
  for (Node* leaver : leavers) {
    leaver->overlay().leave();
    add();
  }
  ASSERT_TRUE(world().settle());
  EXPECT_TRUE(agree(live_but(leavers)));
}

TEST_P(OverlayContract, ShareChangedIsRaisedWheneverHoldersChange) {
  grow_to(5);
  const Nodes watched = nodes(0, 3);
  std::vector<bool> told(watched.size());
  std::vector<std::vector<std::vector<Peer>>> seen;
  for (Node* node : watched) {
    node->on_share_changed = [&told, index = seen.size()] { told[index] = true; };
    seen.push_back(holdings_of(*node));
  }
  int changes = 0;
  const auto watch_for = [&](Duration span) {
    for (Duration left = span; left > 0s; left -= 1s) {
      run_for(1s);
      for (std::size_t index = 0; index < watched.size(); ++index) {
        auto holdings = holdings_of(*watched[index]);
        changes += holdings != seen[index] ? 1 : 0;
        EXPECT_TRUE(holdings == seen[index] || told[index]) << "node " << index;
        seen[index] = std::move(holdings);
        told[index] = false;
      }
    }
  };
  add();
  watch_for(6s);
  world().node(3).overlay().leave();
  watch_for(6s);
  world().node(4).kill();
  watch_for(repair_after + 8s);
  world().restart(world().node(4));
  watch_for(6s);
  EXPECT_GE(changes, 3);
  for (Node* node : watched) {
    node->on_share_changed = nullptr;
  }
}

TEST_P(OverlayContract, NeighboursAreDistinctOtherNodes) {
  grow_to(9);
  for (Node* node : world().live_nodes()) {
    const std::vector<Peer> neighbours = node->overlay().neighbours();
    EXPECT_FALSE(neighbours.empty());
    EXPECT_FALSE(contains(neighbours, node->peer().id));
    for (const Peer& neighbour : neighbours) {
      EXPECT_EQ(world().node_at(neighbour).peer(), neighbour);
      EXPECT_EQ(std::count(neighbours.begin(), neighbours.end(), neighbour), 1);
    }
  }
}

TEST_P(OverlayContract, SketchesLieWithinTheUnitSpace) {
  grow_to(5);
  const std::vector<RegionSketch> regions = world().node(3).overlay().sketch();
  EXPECT_FALSE(regions.empty());
  for (const RegionSketch& region : regions) {
    ASSERT_EQ(region.from.size(), region.to.size());
    for (std::size_t axis = 0; axis < region.from.size(); ++axis) {
      EXPECT_GE(std::min(region.from[axis], region.to[axis]), 0);
      EXPECT_LE(std::max(region.from[axis], region.to[axis]), 1);
    }
  }
}

}  // namespace
}  // namespace trihop::dht
