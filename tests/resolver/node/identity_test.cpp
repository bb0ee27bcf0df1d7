#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using testing::IsEmpty;

class Identity : public ClusterTest {
 protected:
  /// Nodes 0 and 1 take edition 2, which node 1 then forgets. Whether 1 and 2 go on to take another without it.
  bool snapshot_makes_a_majority(bool was_running) {
    dht::sim::SimDisk snapshot(cluster_.simulator(), cluster_.simulator().random());
    snapshot.copy_from(disk(1));
    if (was_running) {
      EXPECT_TRUE(cluster_.finish(cluster_.node(1).commands().edit(
          [](const Catalog&) { return std::vector<CatalogEdit>{DeleteToken{"none"}}; })));
    } else {
      start({1});
    }
    run_for(3s);
    crash({2});
    EXPECT_TRUE(import(0, 2));
    crash({0, 1});
    disk(1).copy_from(snapshot);
    start({1, 2});
    return import(2, 3).has_value();
  }
};

TEST_F(Identity, ASnapshotOfAStoppedNodeHasNoVote) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId before = id_of(1);
  EXPECT_FALSE(snapshot_makes_a_majority(false));
  EXPECT_NE(id_of(1), before);
  EXPECT_GT(disk(1).block_count(), 0U);
  start({0});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(2), 2);
  EXPECT_EQ(charter(0).members.size(), 3U);
  EXPECT_TRUE(charter(0).is_keeper(id_of(1)));
}

TEST_F(Identity, NorHasASnapshotOfARunningNode) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  EXPECT_FALSE(snapshot_makes_a_majority(true));
}

TEST_F(Identity, ASnapshotThatNoPeerTellsOnForksAndTheLosingWritesAreSetAside) {
  cluster_.options().cluster.broken_rule = dht::BrokenRule::check_runs;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  ASSERT_TRUE(snapshot_makes_a_majority(false));
  start({0});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 3);
  EXPECT_THAT(cluster_.host(0).shelf.texts, testing::ElementsAre(HasSubstr(R"(h0.example.test. 3600 IN TXT "2")")));
  EXPECT_THAT(problems_at(2), testing::ElementsAre(problem("writes_set_aside", 0)));
}

TEST_F(Identity, TwoSnapshotsThatHaveGoneOnTogetherKeepTheirVotes) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  dht::sim::SimDisk first(cluster_.simulator(), cluster_.simulator().random());
  dht::sim::SimDisk second(cluster_.simulator(), cluster_.simulator().random());
  first.copy_from(disk(1));
  second.copy_from(disk(2));
  for (uint32_t edition = 2; edition < 8; ++edition) {
    ASSERT_TRUE(import(0, edition));
  }
  run_for(3s);
  crash({0, 1, 2});
  disk(1).copy_from(first);
  disk(2).copy_from(second);
  start({1, 2});
  ASSERT_TRUE(import(1, 20));
  start({0});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 20);
  EXPECT_EQ(cluster_.host(0).shelf.texts.size(), 1U);
  EXPECT_TRUE(import(0, 21));
}

TEST_F(Identity, ACloneOfARunningNodeJoinsAsANewOne) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId original = id_of(2);
  cluster_.add_machine().machine.disk.copy_from(disk(2));
  start({3});
  ASSERT_TRUE(import(0, 2));
  EXPECT_EQ(edition_at(2), 2);
  EXPECT_EQ(edition_at(3), 2);
  EXPECT_EQ(id_of(2), original);
  EXPECT_EQ(charter(0).members.size(), 4U);
}

TEST_F(Identity, OfTwoClonesTheSecondToStartIsNewThoughTheFirstIsDownAgain) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId original = id_of(2);
  crash({2});
  cluster_.add_machine().machine.disk.copy_from(disk(2));
  start({3});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(id_of(3), original);
  crash({3});
  start({2});
  EXPECT_NE(id_of(2), original);
}

TEST_F(Identity, ACloneOfALoneNodeJoinsItAsANewOne) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const dht::NodeId original = id_of(0);
  crash({0});
  cluster_.add_machine().machine.disk.copy_from(disk(0));
  cluster_.host(1).options.cluster.enrolment.seeds = {address_of(0)};
  start({1});
  ASSERT_TRUE(import(1, 2));
  start({0});
  ASSERT_TRUE(import(0, 3) && import(0, 4));
  run_for(10s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(id_of(0), original);
  EXPECT_EQ(charter(0).members.size(), 2U);
  EXPECT_EQ(edition_at(1), 4);
  EXPECT_THAT(cluster_.host(1).shelf.texts, testing::ElementsAre(HasSubstr(R"(h0.example.test. 3600 IN TXT "2")")));
}

TEST_F(Identity, OfTwoClonesThatCallEachOtherOneKeepsItsVote) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  crash({0});
  cluster_.add_machine().machine.disk.copy_from(disk(0));
  for (const size_t node : {0, 1}) {
    cluster_.host(node).options.cluster.enrolment.seeds = {address_of(0), address_of(1)};
  }
  isolate(1);
  start({0, 1});
  cluster_.fabric().mend_all_cuts();
  run_for(10s);
  ASSERT_TRUE(cluster_.settle());
  ASSERT_TRUE(import(0, 2));
  EXPECT_EQ(edition_at(1), 2);
}

TEST_F(Identity, ASnapshotThatKnowsWhatItIsAnswersNothingUntilItHasANewId) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  dht::sim::SimDisk snapshot(cluster_.simulator(), cluster_.simulator().random());
  snapshot.copy_from(disk(1));
  start({1});
  ASSERT_TRUE(import(0, 2));
  crash({1});
  disk(1).copy_from(snapshot);
  disk(1).set_full(true);
  start({1});
  EXPECT_EQ(ask(1, 0).header.rcode, wire::Rcode::servfail);
  EXPECT_THAT(problems_at(1), testing::Contains(problem("copied_folder", 1)));
  disk(1).set_full(false);
  run_for(5s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(1), 2);
}

TEST_F(Identity, ManyRestartsAccuseNobody) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId before = id_of(1);
  crash({2});
  for (uint32_t edition = 2; edition < 6; ++edition) {
    disk(1).set_full(edition == 3);
    start({1});
    EXPECT_EQ(import(0, edition).has_value(), edition != 3);
  }
  start({2});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(id_of(1), before);
}

TEST_F(Identity, EveryDiskIsReplacedAsSoonAsTheLastNodeIsReady) {
  cluster_.options().cluster.node.repair_after = 30s;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  for (const size_t node : {2, 1, 0}) {
    crash({node});
    disk(node).wipe();
    cluster_.host(node).options.cluster.enrolment.seeds = {address_of((node + 1) % 3)};
    start({node});
  }
  EXPECT_EQ(charter(0).members.size(), 3U);
  crash({2});
  EXPECT_EQ(failures_at(0), 0U);
  EXPECT_TRUE(import(0, 2));
}

TEST_F(Identity, AFounderWithAnEmptyDiskIsTakenInAgain) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  crash({0});
  disk(0).wipe();
  start({0});
  ASSERT_TRUE(import(0, 7, {.only_if_file_changed = true}));
  run_for(5s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 1);
  EXPECT_EQ(charter(1).members.size(), 3U);
  EXPECT_THAT(problems_at(1), IsEmpty());
}

TEST_F(Identity, OneThatHasTakenWritesMeanwhileWaitsForTheOperator) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  crash({0});
  disk(0).wipe();
  start({0});
  ASSERT_TRUE(import(0, 7));
  run_for(20s);
  EXPECT_EQ(edition_at(0), 7);
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_THAT(problems_at(node), testing::ElementsAre(problem("other_cluster", 0)));
  }
  EXPECT_THAT(cluster_.finish(cluster_.node(1).cluster().rejoin(true)).error(), HasSubstr("nothing to rejoin"));
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().rejoin()));
  run_for(5s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_THAT(problems_at(1), testing::ElementsAre(problem("writes_set_aside", 0)));
  EXPECT_EQ(edition_at(0), 1);
  EXPECT_THAT(cluster_.host(0).shelf.texts, testing::ElementsAre(HasSubstr("The whole of example.test.")));
}

TEST_F(Identity, SoDoesOneThatHasDeletedAZone) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  crash({0});
  disk(0).wipe();
  isolate(0);
  start({0});
  ASSERT_TRUE(import(0, 1, {.only_if_file_changed = true}));
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).commands().delete_zone(apex_)));
  cluster_.fabric().mend_all_cuts();
  run_for(20s);
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().rejoin()));
  EXPECT_THAT(cluster_.host(0).shelf.texts, testing::ElementsAre(HasSubstr("may have deleted it")));
}

TEST_F(Identity, NodesOnEachOthersAddressesFindEachOther) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::NodeId first = id_of(0);
  crash({0, 1, 2});
  dht::sim::SimDisk spare(cluster_.simulator(), cluster_.simulator().random());
  spare.copy_from(disk(0));
  for (size_t node = 0; node < 3; ++node) {
    disk(node).copy_from(node < 2 ? disk(node + 1) : spare);
    cluster_.host(node).options.cluster.enrolment.seeds.clear();
  }
  start({0, 1, 2});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(id_of(2), first);
  EXPECT_TRUE(import(0, 2));
  EXPECT_EQ(failures_at(1), 0U);
}

}  // namespace
}  // namespace trihop::resolver
