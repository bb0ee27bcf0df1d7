#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

class Members : public ClusterTest {
 protected:
  const dht::Charter& charter(size_t node) { return cluster_.node(node).cluster().consensus().ledger.charter(); }
  dht::NodeId id_of(size_t node) { return cluster_.node(node).cluster().messenger().self().id; }
};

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
  dht::Result<ImportResult> result = dht::failure("not done");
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

}  // namespace
}  // namespace trihop::resolver
