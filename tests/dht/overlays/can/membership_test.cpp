#include <algorithm>

#include "tests/dht/overlays/can/can_world.h"

namespace trihop::dht::can {
namespace {

std::vector<sim::OverlayNode*> holding(CanWorld& world, Key key) {
  std::vector<sim::OverlayNode*> nodes = world.live_nodes();
  std::erase_if(nodes, [key](sim::OverlayNode* node) { return !node->overlay().holds(key); });
  return nodes;
}

Duration time_to_settle(CanWorld& world) {
  const Instant start = world.simulator().now();
  world.simulator().run_until([&world] { return world.all_settled(); }, 1min);
  return world.simulator().now() - start;
}

TEST(CanMembership, AJoinSoonSettlesAndAtFirstChangesOneHolderOfAKey) {
  CanWorld world(1, 3);
  world.grow_to(3);
  while (world.size() < 16) {
    std::map<Key, std::vector<sim::OverlayNode*>> before;
    for (std::uint64_t cell = 0; cell < 64; ++cell) {
      before[Key{cell << 58}] = holding(world, Key{cell << 58});
    }
    world.add();
    world.simulator().run_for(100ms);
    for (const auto& entry : before) {
      const auto still_holds = [&entry](sim::OverlayNode* node) { return node->overlay().holds(entry.first); };
      EXPECT_GE(std::count_if(entry.second.begin(), entry.second.end(), still_holds), 2);
    }
    EXPECT_LT(time_to_settle(world), 3s);
    ASSERT_TRUE(world.converges());
  }
}

TEST(CanMembership, AFailureIsRepairedSoonAfterRepairAfter) {
  CanWorld world(2, 3);
  world.grow_to(12);
  for (std::size_t index = 0; index < 8; ++index) {
    world.node(index).kill();
    world.simulator().run_for(CanWorld::repair_after);
    EXPECT_LT(time_to_settle(world), 6s);
    ASSERT_TRUE(world.converges());
  }
}

TEST(CanMembership, ANodeThatWasCutOffDoesNotDisplaceTheOthers) {
  CanWorld world(3, 3);
  world.grow_to(16);
  world.node(5).port().set_unplugged(true);
  world.run_for(20 * CanWorld::repair_after);
  ASSERT_EQ(CanWorld::view_of(world.node(5)).owned(), std::vector{Region{}});
  std::vector<Region> before;
  for (sim::OverlayNode* node : world.live_nodes()) {
    before.push_back(CanWorld::view_of(*node).owned().front());
  }
  world.node(5).port().set_unplugged(false);
  ASSERT_TRUE(world.converges());
  int stayed = 0;
  for (std::size_t index = 0; index < world.size(); ++index) {
    stayed += CanWorld::view_of(world.node(index)).owned().front().overlaps(before[index]) ? 1 : 0;
  }
  EXPECT_GE(stayed, 12);
}

TEST(CanMembership, ALeaverThatKnowsOnlyTheDeadStillFinishes) {
  CanWorld world(8, 2);
  world.grow_to(4);
  for (sim::MachineIndex cut_off = 0; cut_off < 2; ++cut_off) {
    for (sim::MachineIndex other = 2; other < 4; ++other) {
      world.fabric().cut(cut_off, other);
      world.fabric().cut(other, cut_off);
    }
  }
  world.run_for(10 * CanWorld::repair_after);
  world.node(0).kill();
  world.node(1).overlay().leave();
  world.run_for(100ms);
  world.fabric().mend_all_cuts();
  ASSERT_TRUE(world.settle(1min));
  world.node(1).kill();
  EXPECT_TRUE(world.converges());
}

TEST(CanMembership, WavesOfJoinsOverSlowLinksNeedNoPeriodicRefresh) {
  for (const char* peers : {"1", "4"}) {
    CanWorld world(7, 1, {{"dimensions", "6"}, {"peers", peers}});
    world.fabric().conditions().distance = [](sim::MachineIndex from, sim::MachineIndex to) {
      return 20ms + 100ms * std::abs(static_cast<int>(from % 3) - static_cast<int>(to % 3));
    };
    while (world.size() < 200) {
      for (std::size_t left = world.size() / 10 + 1; left > 0; --left) {
        world.add_node({.repair_after = 100h, .upkeep_interval = 10h});
      }
      ASSERT_LT(time_to_settle(world), 1min) << world.size() << " nodes";
    }
    world.fabric().conditions() = {};
    EXPECT_LT(world.mean_hops(), 4.5);
  }
}

/// A node outside the world, which can start again at another address.
struct RoamingNode final : OverlayHost {
  void start(CanWorld& world) {
    overlay.reset();
    messenger.reset();
    port = std::make_unique<sim::Fabric::Port>(world.fabric());
    messenger = std::make_unique<Messenger>(world.simulator(), *port, Peer{NodeId{2}, port->address()}, random.next());
    overlay = make_overlay({*messenger, random, *this, world.settings(), {}, saved});
    overlay->start(std::span(&world.node(0).peer(), 1));
    world.run_for(CanWorld::repair_after - 1s);
  }

  void share_changed() override {}
  void save(Bytes state) override { saved = std::move(state); }
  std::uint64_t bytes_between(Key, Key) const override { return 0; }

  SeededRandom random{1};
  Bytes saved;
  std::unique_ptr<sim::Fabric::Port> port;
  std::unique_ptr<Messenger> messenger;
  std::unique_ptr<Overlay> overlay;
};

TEST(CanMembership, ANodeKeepsItsRegionAtANewAddress) {
  CanWorld world(4, 3);
  world.grow_to(6);
  RoamingNode roamer;
  roamer.start(world);
  const std::string region = roamer.overlay->sketch().at(0).label;
  roamer.start(world);
  EXPECT_EQ(roamer.overlay->sketch().at(0).label, region);
  for (sim::OverlayNode* node : world.live_nodes()) {
    for (const Claim& claim : CanWorld::view_of(*node).claims()) {
      EXPECT_EQ(std::count(claim.holders.begin(), claim.holders.end(), roamer.messenger->self()),
                claim.held_by(NodeId{2}) ? 1 : 0);
    }
  }
}

TEST(CanMembership, SavedStateOfAnUnknownFormatIsSetAside) {
  CanWorld world(5, 3);
  world.grow_to(4);
  RoamingNode roamer;
  roamer.saved = {99, 0, 0};
  roamer.start(world);
  EXPECT_EQ(roamer.overlay->sketch().size(), 1);
  EXPECT_EQ(roamer.saved.front(), 1);
}

TEST(CanMembership, MalformedClaimsAreIgnored) {
  CanWorld world(6, 3);
  world.grow_to(4);
  const std::vector<Claim> before = CanWorld::view_of(world.node(0)).claims();
  const Peer sender = world.node(1).peer();
  const Stamp newest{1000};
  const Update update{.written = {{{}, newest, {}},
                                  {{}, newest, {sender}, 2},
                                  {{}, newest, {sender, sender}},
                                  {{0, 1, 3}, newest, {sender}},
                                  {{0, 0, 65}, newest, {sender}},
                                  {{1, 0, 0}, newest, {world.node(0).peer()}}}};
  world.node(1).messenger().send(world.node(0).peer(), update);
  world.simulator().run_for(10ms);
  EXPECT_EQ(CanWorld::view_of(world.node(0)).claims(), before);
}

}  // namespace
}  // namespace trihop::dht::can
