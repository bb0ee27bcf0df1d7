#include "dht/overlays/weighted/attendance.h"

#include <gtest/gtest.h>

#include "dht/sim/overlay_world.h"

namespace trihop::dht::weighted {
namespace {

constexpr NodeId own_id{1};
constexpr NodeId other_id{2};
constexpr Instant dawn{1h};

TEST(Attendance, ANodeDeniesWhatIsSaidOfItUnlessItIsLeaving) {
  Attendance attendance(own_id, {});
  attendance.hear({own_id, {4, Presence::down}}, dawn);
  EXPECT_EQ(attendance.rumours().front().standing, (Standing{5, Presence::present}));
  attendance.leave(dawn);
  attendance.hear({own_id, {7, Presence::present}}, dawn);
  EXPECT_EQ(attendance.rumours().front().standing, (Standing{7, Presence::gone}));
  EXPECT_FALSE(attendance.has_place(own_id));
}

TEST(Attendance, HearsayLeavesTimeForADenial) {
  Attendance attendance(own_id, {});
  attendance.hear({other_id, {0, Presence::down}}, dawn);
  attendance.expire(dawn + 1s);
  attendance.hear({other_id, {1, Presence::present}}, dawn + 1s);
  attendance.expire(dawn + 1h);
  EXPECT_FALSE(attendance.take_places_changed());

  attendance.hear({other_id, {1, Presence::down}}, dawn + 1h);
  attendance.expire(dawn + 1h + 2s);
  EXPECT_FALSE(attendance.has_place(other_id));
}

TEST(WeightedOverlay, ANodeOfNoWeightHoldsNothingAndStillRoutes) {
  sim::OverlayWorld world(1, {"weighted", 3, {}});
  sim::OverlayNode& idle = world.add_node({.weight = 0});
  world.add_node();
  world.add_node();
  ASSERT_TRUE(world.settle());
  EXPECT_TRUE(idle.overlay().sketch().empty());
  const Result<Location> location = world.simulator().finish(idle.router().locate(Key{5})).value();
  ASSERT_TRUE(location);
  EXPECT_EQ(location->holders.size(), 2);
  EXPECT_EQ(location->hops(), 1);
}

TEST(WeightedOverlay, NodesWhoseRostersDifferAreNotSettled) {
  sim::OverlayWorld world(1, {"weighted", 3, {}});
  const std::array roster{WeightedPeer{world.add_node().peer(), 1}, WeightedPeer{world.add_node().peer(), 2}};
  ASSERT_TRUE(world.settle());
  world.node(0).overlay().set_roster(roster);
  world.simulator().run_for(3s);
  EXPECT_FALSE(world.node(0).overlay().settled());
  EXPECT_FALSE(world.node(1).overlay().settled());
}

TEST(WeightedOverlay, TheRestAgreeSoonAfterHalfFailAndThenSayLittle) {
  constexpr std::size_t size = 150;
  sim::OverlayWorld world(1, {"weighted", 3, {}});
  while (world.size() < size) {
    world.add_node({.repair_after = 5s});
  }
  ASSERT_TRUE(world.settle());
  for (std::size_t index = 0; index < size / 2; ++index) {
    world.node(index).port().set_unplugged(true);
    world.node(index).kill();
  }
  world.simulator().run_for(5s);
  ASSERT_TRUE(world.settle(30s));
  for (sim::OverlayNode* node : world.live_nodes()) {
    ASSERT_EQ(node->overlay().neighbours().size(), size / 2 - 1);
  }
  const std::uint64_t bytes = world.fabric().bytes_carried();
  world.simulator().run_for(10s);
  EXPECT_LT((world.fabric().bytes_carried() - bytes) / (10 * size / 2), 400);
}

}  // namespace
}  // namespace trihop::dht::weighted
