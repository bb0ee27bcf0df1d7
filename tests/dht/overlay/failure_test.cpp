#include "tests/dht/overlay/contract.h"

namespace trihop::dht {
namespace {

TEST_P(OverlayContract, ASilentHolderIsKeptUntilRepairAfterAndThenReplaced) {
  grow_to(8);
  const Key key = keys().back();
  const Nodes holders = holders_of(key);
  ASSERT_EQ(holders.size(), 3);
  const auto before = holdings_of(*holders[1]);
  holders[0]->kill();

  run_for(repair_after - 3s);
  EXPECT_EQ(holdings_of(*holders[1]), before);
  EXPECT_FALSE(holders[1]->overlay().settled()) << "a move is due";
  EXPECT_FALSE(holders[2]->overlay().settled()) << "a move is due";

  run_for(3s + 10s);
  EXPECT_FALSE(contains(holders[1]->overlay().route(key).holders, holders[0]->peer().id));
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, LookupsPassOverTwoHoldersThatHaveJustDied) {
  grow_to(12);
  const Nodes holders = holders_of(keys().back());
  ASSERT_EQ(holders.size(), 3);
  holders[0]->kill();
  holders[1]->port().set_unplugged(true);
  const Nodes askers = live_but({holders[1]});
  for (const Key key : keys()) {
    EXPECT_TRUE(locate(*world().simulator().random().pick(askers), key)) << to_string(key);
  }
}

TEST_P(OverlayContract, AKeyWhoseHoldersAllDieGetsNewOnes) {
  for (const std::uint32_t replicas : {1, 3}) {
    begin(replicas, replicas);
    grow_to(10);
    for (Node* holder : holders_of(keys().back())) {
      holder->kill();
    }
    run_for(repair_after);
    EXPECT_TRUE(converges()) << replicas << " replicas";
  }
}

TEST_P(OverlayContract, ALoneSurvivorComesToHoldEverything) {
  grow_to(6);
  for (Node* node : nodes(0, 5)) {
    node->kill();
  }
  run_for(repair_after);
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, AForgottenNodeIsReplacedWithoutWaiting) {
  grow_to(6);
  Node& dead = world().node(1);
  dead.kill();
  for (Node* node : world().live_nodes()) {
    node->overlay().forget(dead.peer().id);
  }
  run_for(repair_after - 3s);
  EXPECT_TRUE(agree(world().live_nodes()));
}

TEST_P(OverlayContract, ANodeThatLeftOrWasForgottenGetsAShareWhenItReturns) {
  grow_to(7);
  const Nodes returning = nodes(0, 2);
  returning[0]->overlay().leave();
  ASSERT_TRUE(world().settle());
  for (Node* gone : returning) {
    gone->kill();
    for (Node* node : world().live_nodes()) {
      node->overlay().forget(gone->peer().id);
    }
  }
  ASSERT_TRUE(converges());
  for (Node* node : returning) {
    world().restart(*node);
  }
  EXPECT_TRUE(converges());
  for (Node* node : returning) {
    EXPECT_GT(share_of(*node), 0);
  }
}

TEST_P(OverlayContract, AShortAbsenceMovesNothing) {
  grow_to(6);
  const auto before = holdings_of(world().node(0));
  world().node(1).port().set_unplugged(true);
  world().node(2).kill();
  run_for(repair_after / 3);
  world().node(1).port().set_unplugged(false);
  world().restart(world().node(2));
  run_for(repair_after);
  EXPECT_TRUE(converges());
  EXPECT_EQ(holdings_of(world().node(0)), before);
}

TEST_P(OverlayContract, AHungNodeReturnsAfterItWasReplaced) {
  grow_to(7);
  Node& hung = world().node(3);
  hung.port().set_unplugged(true);
  run_for(2 * repair_after);
  EXPECT_TRUE(converge_apart(live_but({&hung})));
  hung.port().set_unplugged(false);
  run_for(5s);
  EXPECT_TRUE(converges());
  EXPECT_GT(share_of(hung), 0);
}

TEST_P(OverlayContract, DeadNodesReturnWithStaleState) {
  grow_to(8);
  for (const std::size_t first : {0, 2}) {
    world().node(first).kill();
    world().node(first + 1).kill();
    run_for(repair_after);
    ASSERT_TRUE(converges());
  }
  grow_to(10);
  for (Node* node : nodes(0, 4)) {
    world().restart(*node);
  }
  EXPECT_TRUE(converges());
  for (Node* node : nodes(0, 4)) {
    EXPECT_GT(share_of(*node), 0);
  }
}

TEST_P(OverlayContract, AllRestartAtOnceInTheirOldPlaces) {
  grow_to(8);
  const auto before = holdings_of(world().node(5));
  for (Node* node : nodes(0, 8)) {
    node->kill();
  }
  for (Node* node : nodes(0, 8)) {
    world().restart(*node);
  }
  EXPECT_TRUE(converges());
  EXPECT_EQ(holdings_of(world().node(5)), before);
}

TEST_P(OverlayContract, ALoneRestartTakesUpItsPlaceThoughNobodyIsUp) {
  grow_to(6);
  Node& first = world().node(4);
  const auto before = holdings_of(first);
  for (Node* node : nodes(0, 6)) {
    node->kill();
  }
  world().restart(first);
  EXPECT_EQ(holdings_of(first), before);

  run_for(2 * repair_after);
  ASSERT_TRUE(converges());
  for (Node* node : nodes(0, 6)) {
    if (!node->alive()) {
      world().restart(*node);
    }
  }
  run_for(5s);
  EXPECT_TRUE(converges());
}

TEST_P(OverlayContract, LossAndReorderingOnlyDelayAgreement) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    begin(seed);
    grow_to(3);
    world().fabric().conditions() = {.least_delay = 1ms, .most_delay = 150ms, .loss = 0.15};
    while (world().size() < 10) {
      add();
      run_for(500ms);
    }
    world().node(seed).kill();
    run_for(2 * repair_after);
    world().fabric().conditions().loss = 0;
    EXPECT_TRUE(converges()) << "seed " << seed;
  }
}

TEST_P(OverlayContract, BothSidesOfAPartitionCarryOnAndThenMerge) {
  for (const std::size_t minority : {2, 4}) {
    begin(minority);
    grow_to(9);
    const Nodes few = nodes(0, minority);
    const Nodes many = live_but(few);
    cut(few, many);
    cut(many, few);
    run_for(2 * repair_after);
    EXPECT_TRUE(converge_apart(few));
    EXPECT_TRUE(converge_apart(many));
    world().fabric().mend_all_cuts();
    run_for(5s);
    EXPECT_TRUE(converges()) << minority << " were cut off";
  }
}

TEST_P(OverlayContract, AOneWayPartitionMerges) {
  for (const std::size_t unheard : {1, 4, 7}) {
    begin(unheard);
    grow_to(8);
    cut(nodes(0, unheard), nodes(unheard, 8 - unheard));
    run_for(3 * repair_after);
    world().fabric().mend_all_cuts();
    run_for(5s);
    EXPECT_TRUE(converges()) << unheard << " went unheard";
  }
}

}  // namespace
}  // namespace trihop::dht
