#include "tests/dht/overlays/chord/ring_fixture.h"

namespace trihop::dht::chord {
namespace {

TEST_F(ChordRing, AJoinSettlesWithinASecond) {
  settings.options.clear();
  grow_to(9);
  start(add(), {machines[3].peer});
  EXPECT_TRUE(becomes_right(1s));
}

TEST_F(ChordRing, ARepairSettlesSoonAfterRepairAfter) {
  settings.options.clear();
  grow_to(9);
  machines[1].stop();
  machines[2].stop();
  machines[2].port.set_unplugged(true);
  EXPECT_TRUE(becomes_right(machines[0].settings.repair_after + 5s));
}

TEST_F(ChordRing, ASuccessorLearnsAtOnceThatItsPredecessorWasDropped) {
  grow_to(12);
  const std::vector<Machine*> order = in_ring_order();
  const Key key{position_of(order[5]->peer.id, 0)};
  order[5]->stop();
  order[4]->overlay->forget(order[5]->peer.id);
  simulator.run_for(100ms);
  EXPECT_EQ(order[6]->overlay->route(key).holders.front(), order[5]->peer) << "it waits for repair_after itself";
  EXPECT_FALSE(order[6]->overlay->settled());
}

TEST_F(ChordRing, AJoinerWhoseSuccessorHasJustDiedIsNotStranded) {
  grow_to(20);
  Machine& joiner = add();
  const std::vector<Machine*> order = in_ring_order();
  const std::size_t place = std::find(order.begin(), order.end(), &joiner) - order.begin();
  order[(place + 1) % order.size()]->stop();
  start(joiner, {order[(place + 10) % order.size()]->peer});
  simulator.run_for(100ms);
  order[(place + 2) % order.size()]->stop();
  EXPECT_TRUE(becomes_right(15s));
}

TEST_F(ChordRing, FingersBridgeAGapLongerThanTheSuccessorList) {
  settings.options["successors"] = "4";
  grow_to(60);
  simulator.run_for(2s);
  const std::vector<Machine*> order = in_ring_order();
  for (std::size_t index = 0; index < 10; ++index) {
    order[index]->stop();
    order[index + 30]->stop();
  }
  EXPECT_TRUE(becomes_right(20s));
}

TEST_F(ChordRing, OneMeetingZipsTwoRingsTogether) {
  std::array<std::vector<Machine*>, 2> rings;
  while (machines.size() < 40) {
    add();
  }
  for (Machine* machine : in_ring_order()) {
    simulator.random().pick(rings).push_back(machine);
  }
  start_as_cycle(rings[0]);
  start_as_cycle(rings[1]);
  ASSERT_FALSE(becomes_right(5s)) << "stabilisation alone cannot know of the other ring";
  rings[0][0]->overlay->meet(rings[1][7]->peer);
  EXPECT_TRUE(becomes_right(10s));
}

TEST_F(ChordRing, ARingThatWindsTwiceRoundTheCircleIsUnwound) {
  constexpr std::size_t size = 41;
  while (machines.size() < size) {
    add();
  }
  const std::vector<Machine*> order = in_ring_order();
  std::vector<Machine*> loopy;
  loopy.reserve(size);
  for (std::size_t index = 0; index < size; ++index) {
    loopy.push_back(order[2 * index % size]);
  }
  start_as_cycle(loopy);
  ASSERT_FALSE(becomes_right(5s)) << "each node agrees with its neighbours";
  EXPECT_TRUE(becomes_right(10s, true));
}

TEST_F(ChordRing, AnyCycleIsPutInOrder) {
  while (machines.size() < 30) {
    add();
  }
  std::vector<Machine*> cycle = in_ring_order();
  simulator.random().shuffle(cycle);
  start_as_cycle(cycle);
  EXPECT_TRUE(becomes_right(20s, true));
}

TEST_F(ChordRing, HoldersAreDistinctMachinesHoweverUnevenTheWeights) {
  settings.options.clear();
  for (const double weight : {0.01, 20.0, 0.1, 1.0}) {
    Machine& joiner = add(weight);
    start(joiner, {machines.front().peer});
    ASSERT_TRUE(becomes_right(5s)) << weight;
  }
}

TEST_F(ChordRing, ARestartMayChangeTheWeight) {
  settings.options.clear();
  grow_to(5);
  for (const double weight : {2.0, 0.25}) {
    machines[2].settings.weight = weight;
    start(machines[2]);
    EXPECT_TRUE(becomes_right(5s)) << weight;
  }
}

TEST_F(ChordRing, AMachineWhoseTablesAreUnreadableJoinsAfresh) {
  settings.options.clear();
  grow_to(5);
  machines[2].saved.front() = SavedTables::current_format + 1;
  start(machines[2], {machines[0].peer});
  EXPECT_TRUE(becomes_right(5s));
}

TEST_F(ChordRing, MachinesThatAllWaitToJoinEndUpInOneRing) {
  Machine& first = add();
  Machine& second = add();
  start(first, {second.peer});
  start(second, {first.peer});
  EXPECT_TRUE(becomes_right(15s, true));
}

TEST_F(ChordRing, EveryMachineMayReturnAtAnotherAddress) {
  settings.options.clear();
  grow_to(4);
  for (std::size_t index = 0; index < 4; ++index) {
    machines[index].stop();
    Machine& moved = machines.emplace_back(fabric, machines[index].peer.id, 1);
    moved.saved = machines[index].saved;
    start(moved);
  }
  EXPECT_TRUE(becomes_right(10s, true));
}

TEST_F(ChordRing, RandomJoinsCrashesAndRestartsLeaveOneOrderedRing) {
  settings.options = {{"virtual-nodes", "2"}, {"successors", "4"}};
  grow_to(10);
  fabric.conditions() = {.least_delay = 1ms, .most_delay = 40ms, .loss = 0.03};
  for (int event = 0; event < 60; ++event) {
    Machine& machine = simulator.random().chance(0.3) ? add() : simulator.random().pick(machines);
    if (machine.overlay && &machine != &machines.front()) {
      machine.stop();
    } else {
      start(machine, {machines.front().peer});
    }
    simulator.run_for(simulator.random().between(0s, 1s));
  }
  fabric.conditions().loss = 0;
  EXPECT_TRUE(becomes_right(30s, true));
}

}  // namespace
}  // namespace trihop::dht::chord
