#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using Members = ClusterTest;

TEST_F(Members, TwentyNodesJoinAtOnce) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const size_t blocks = blocks_stored();
  ASSERT_TRUE(cluster_.grow_to(21));
  EXPECT_EQ(blocks_stored(), 3 * blocks);
  EXPECT_EQ(charter(20).keepers.size(), dht::max_keepers);
  EXPECT_EQ(failures_at(20), 0U);
}

TEST_F(Members, OnlyTheSideWithMostKeepersWritesAndTheSidesMerge) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  const size_t blocks = blocks_stored();
  partition(2);
  run_for(20s);
  EXPECT_THAT(import(0, 2).error(), HasSubstr("nothing was changed"));
  EXPECT_FALSE(status(0).writable);
  EXPECT_LT(failures_at(0), names_ / 7 / 2);
  ASSERT_TRUE(import(4, 3));

  cluster_.fabric().mend_all_cuts();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 3);
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).commands().delete_zone(apex_)));
  ASSERT_TRUE(import(0, 1));
  run_for(10s);
  EXPECT_EQ(blocks_stored(), blocks);
}

TEST_F(Members, DeadKeepersAreReplacedButNeverDropped) {
  ASSERT_NO_FATAL_FAILURE(start_with(6));
  for (size_t dead = 0; dead < 3; ++dead) {
    cluster_.host(dead).crash();
    ASSERT_TRUE(cluster_.settle());
    EXPECT_EQ(charter(5).keepers.size(), dht::max_keepers);
    EXPECT_TRUE(import(5, 2 + dead));
  }
  cluster_.host(3).crash();
  EXPECT_THAT(import(5, 9).error(), HasSubstr("trihop recover"));
}

TEST_F(Members, RecoveryRestartsWritesAndALostNodeThatReturnsFollowsIt) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  EXPECT_THAT(cluster_.finish(cluster_.node(2).cluster().recovery().recover()).error(),
              HasSubstr("nothing to recover"));
  cluster_.host(0).crash();
  cluster_.host(1).crash();
  EXPECT_EQ(cluster_.finish(cluster_.node(2).cluster().recovery().recover()).value().size(), 2U);
  ASSERT_TRUE(import(2, 2));

  cluster_.host(0).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 2);
  EXPECT_EQ(charter(2).members.size(), 2U);
}

TEST_F(Members, RecoveryKeepsAWriteOfWhichTheSurvivorHasOnlyItsVote) {
  ASSERT_NO_FATAL_FAILURE(start_with(2));
  ImportOutcome result = blamed_on(Blame::call, "not done");
  cluster_.host(0).tasks().spawn_into(result, start_import(0, 2));
  const auto is_decided = [this] { return cluster_.node(0).catalog().find(apex_)->current().number == 2; };
  ASSERT_TRUE(cluster_.simulator().run_until(is_decided, 10s, 50us));
  cluster_.host(1).crash();
  run_for(5s);
  ASSERT_TRUE(result);
  cluster_.host(0).crash();
  cluster_.host(1).start();
  run_for(1s);
  ASSERT_EQ(edition_at(1), 1);
  ASSERT_TRUE(cluster_.finish(cluster_.node(1).cluster().recovery().recover()));
  EXPECT_EQ(edition_at(1), 2);
}

TEST_F(Members, AKeeperThatCanSendButNotReceiveIsReplaced) {
  ASSERT_NO_FATAL_FAILURE(start_with(6));
  for (dht::sim::MachineIndex node = 1; node < 6; ++node) {
    cluster_.fabric().cut(node, 0);
  }
  run_for(30s);
  EXPECT_FALSE(charter(1).is_keeper(id_of(0)));
}

TEST_F(Members, RemoveForgetsOnlyADeadNode) {
  ASSERT_NO_FATAL_FAILURE(start_with(4));
  const dht::NodeId victim = id_of(3);
  dht::Membership& membership = cluster_.node(0).cluster().membership();
  EXPECT_THAT(cluster_.finish(membership.remove(victim)).error(), HasSubstr("trihop leave"));
  cluster_.host(3).crash();
  ASSERT_TRUE(cluster_.finish(membership.remove(victim)));
  EXPECT_EQ(charter(1).members.size(), 3U);
  EXPECT_EQ(charter(1).keepers.size(), 3U);
}

TEST_F(Members, ARemovedNodeThatRestartsHasNoVoteUntilItIsToldToRejoin) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId victim = id_of(2);
  crash({2});
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().membership().remove(victim)));
  start({2});
  ASSERT_TRUE(cluster_.settle());
  run_for(30s);
  EXPECT_FALSE(charter(0).is_keeper(victim));
  EXPECT_THAT(problems_at(0), testing::ElementsAre(problem("removed_node", 2)));

  EXPECT_THAT(cluster_.finish(cluster_.node(1).cluster().rejoin()).error(), HasSubstr("nothing to rejoin"));
  ASSERT_TRUE(cluster_.finish(cluster_.node(2).cluster().rejoin()));
  ASSERT_TRUE(cluster_.settle());
  EXPECT_TRUE(charter(0).is_keeper(victim));
  EXPECT_THAT(problems_at(0), testing::IsEmpty());
}

TEST_F(Members, ANewcomerThatDiesAtOnceStopsNoWrites) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const SimulatedHost& newcomer = cluster_.add_host();
  ASSERT_TRUE(cluster_.simulator().run_until([&] { return newcomer.is_up(); }, 10s, 1ms));
  run_for(1s);
  crash({1});
  run_for(5s);
  ASSERT_EQ(charter(0).members.size(), 2U);
  EXPECT_TRUE(import(0, 2));
}

TEST_F(Members, ANodeMayLeaveAsSoonAsItsSuccessorHasJoined) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const SimulatedHost& newcomer = cluster_.add_host();
  ASSERT_TRUE(cluster_.simulator().run_until([&] { return newcomer.is_up(); }, 10s, 1ms));
  const dht::Result<> left = cluster_.finish(cluster_.node(0).cluster().leave(nullptr));
  ASSERT_TRUE(left) << left.error();
  crash({0});
  EXPECT_TRUE(import(1, 2));
}

TEST_F(Members, AWriteThatBeganAloneHasTwoCopiesIfItEndsAmongTwoKeepers) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  names_ = 40'000;
  // The import's lots take long enough for a second keeper to arrive.
  disk(0).set_longest_sync(900ms);
  ImportOutcome result = blamed_on(Blame::call, "not done");
  bool has_grown = false;
  ImportOptions options;
  options.on_progress = [&](const std::string& progress) {
    if (progress.starts_with("stored") && !std::exchange(has_grown, true)) {
      const dht::Peer newcomer{dht::NodeId{7}, cluster_.add_machine().machine.port.address()};
      dht::RosterChange change{.set = {{newcomer.id, {newcomer.address}}}, .keepers = {{id_of(0), newcomer.id}}};
      cluster_.host(0).tasks().spawn(
          cluster_.node(0).cluster().consensus().proposer.commit([change] { return dht::Change{change}; }));
    }
  };
  result = cluster_.finish(start_import(0, 2, options));
  ASSERT_EQ(charter(0).keepers.size(), 2U);
  EXPECT_THAT(result.error().message, HasSubstr("must be stored on two nodes"));
}

TEST_F(Members, NodesWithTheSameOptionsFoundOneCluster) {
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    SimulatedCluster cluster(seed);
    cluster.fabric().conditions().most_delay = 50ms;
    const size_t size = 2 + seed % 6;
    cluster.options().cluster.enrolment.expected = std::min<size_t>(size, 2 + seed % 2);
    for (size_t node = 0; node < size; ++node) {
      cluster.options().cluster.enrolment.seeds.push_back(dht::sim::Fabric::address_of(node));
    }
    for (size_t node = 0; node < size; ++node) {
      cluster.add_machine();
    }
    cluster.host(0).start();
    cluster.simulator().run_for(2min);
    EXPECT_TRUE(cluster.host(0).is_running() && !cluster.host(0).is_up());
    for (size_t node = 1; node < size; ++node) {
      cluster.host(node).start();
      cluster.simulator().run_for(seed % 3 * 20ms);
    }
    EXPECT_TRUE(cluster.settle(1min)) << "seed " << seed;
    EXPECT_EQ(cluster.hosts_up().size(), size);
  }
}

TEST_F(Members, ADistantNodeAnswersOnlyOnceItHasCaughtUp) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  crash({2});
  ASSERT_TRUE(import(0, 2));
  cluster_.fabric().conditions().distance = [](auto from, auto to) { return from == 2 || to == 2 ? 400ms : 0ms; };
  start({2});
  EXPECT_EQ(cluster_.node(2).catalog().find(apex_)->current().root.serial, 2U);
}

TEST_F(Members, NodesLeaveDownToOneWithNothingLostEvenWithOneReplica) {
  cluster_.options().cluster.enrolment.stated.replicas = 1;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  for (size_t node = 0; node < 2; ++node) {
    const dht::Result<> left = cluster_.finish(cluster_.node(node).cluster().leave(nullptr));
    ASSERT_TRUE(left) << left.error();
    cluster_.host(node).crash();
    EXPECT_EQ(failures_at(2), 0U);
  }
  EXPECT_TRUE(import(2, 2));
  EXPECT_THAT(cluster_.finish(cluster_.node(2).cluster().leave(nullptr)).error(), HasSubstr("last node"));
}

TEST_F(Members, OneOfTwoNodesAnswersEverythingAndRefusesWrites) {
  ASSERT_NO_FATAL_FAILURE(start_with(2));
  cluster_.host(0).crash();
  cluster_.host(1).start();
  run_for(1s);
  EXPECT_EQ(failures_at(1), 0U);
  EXPECT_FALSE(import(1, 2));
}

TEST_F(Members, ANodeFarBehindTakesASnapshot) {
  names_ = 1;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  cluster_.host(2).crash();
  for (uint32_t edition = 2; edition <= 1100; ++edition) {
    ASSERT_TRUE(import(0, edition));
  }
  cluster_.host(2).start();
  ASSERT_TRUE(cluster_.simulator().run_until([this] { return cluster_.host(2).is_up(); }, 5s, 1ms));
  EXPECT_EQ(edition_at(2), 1100);
}

TEST_F(Members, AStatedMismatchIsAnError) {
  ASSERT_TRUE(cluster_.grow_to(1));
  cluster_.options().cluster.enrolment.stated.overlay = "chord";
  const SimulatedHost& joiner = cluster_.add_host();
  run_for(1s);
  EXPECT_THAT(joiner.error().value_or(""), HasSubstr("the cluster's overlay is fpn"));
}

TEST_F(Members, AFolderWithItsOwnClusterDoesNotJoinAnother) {
  ASSERT_TRUE(cluster_.grow_to(1));
  SimulatedHost loner(cluster_.simulator(), cluster_.fabric(), {});
  loner.start();
  run_for(1s);
  loner.options.cluster.enrolment.seeds = {cluster_.host(0).machine.port.address()};
  loner.start();
  run_for(1s);
  EXPECT_THAT(loner.error().value_or(""), HasSubstr("a cluster of its own"));
}

TEST_F(Members, ACatalogOfAnUnknownVersionIsRefused) {
  ASSERT_TRUE(cluster_.grow_to(1));
  dht::DiskBatch batch;
  batch.values["catalog/version"] = dht::share(dht::encode(std::uint32_t{dht::latest_level + 1}));
  ASSERT_TRUE(cluster_.finish(cluster_.host(0).machine.disk.write(std::move(batch)).get()));
  cluster_.host(0).start();
  run_for(1s);
  EXPECT_THAT(cluster_.host(0).error().value_or(""), HasSubstr("format version 3"));
}

TEST_F(Members, ANodeWithNoRoomThatStopsWritesShows) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  cluster_.options().cluster.node.capacity = 100;
  cluster_.add_host();
  run_for(20s);
  EXPECT_THAT(import(0, 2).error(), HasSubstr("--capacity"));
  EXPECT_FALSE(status(0).writable);
  EXPECT_THAT(problems_at(0), testing::ElementsAre("no_room cluster", problem("node_full", 1)));

  cluster_.host(1).options.cluster.node.capacity = 0;
  start({1});
  EXPECT_TRUE(status(0).writable);
  EXPECT_TRUE(import(0, 2));
}

}  // namespace
}  // namespace trihop::resolver
