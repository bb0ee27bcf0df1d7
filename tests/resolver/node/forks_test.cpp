#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class Histories : public ClusterTest {
 protected:
  dht::Result<std::vector<dht::Peer>> recover(size_t node) {
    return cluster_.finish(cluster_.node(node).cluster().recovery().recover());
  }

  dht::Result<> edit(size_t node, CatalogEdit one) {
    return cluster_.finish(cluster_.node(node).commands().edit([&one](const Catalog&) { return std::vector{one}; }));
  }

  /// Node 2 misses edition 2 and the deletion of a key, is recovered while the others are down, and takes edition 3.
  void recover_a_stale_node(bool is_removed) {
    ASSERT_NO_FATAL_FAILURE(start_with(3));
    ASSERT_TRUE(edit(0, SetKey{{{leaked_, wire::TsigAlgorithm::hmac_sha256, {1, 2, 3}}}}));
    const dht::NodeId stale = id_of(2);
    crash({2});
    ASSERT_TRUE(!is_removed || cluster_.finish(cluster_.node(0).cluster().membership().remove(stale)));
    ASSERT_TRUE(edit(0, DeleteKey{leaked_}) && import(0, 2));
    crash({0, 1});
    start({2});
    ASSERT_TRUE(recover(2) && import(2, 3));
  }

  const wire::Name leaked_ = wire::Name::from_text("leaked").value();
};

TEST_F(Histories, ARecoveryOnARemovedNodeLosesToTheCluster) {
  ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(true));
  start({0, 1});
  run_for(5s);
  ASSERT_TRUE(cluster_.settle());
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_EQ(edition_at(node), 2);
    EXPECT_FALSE(cluster_.node(node).catalog().find_key(leaked_));
    EXPECT_THAT(problems_at(node), ElementsAre(problem("removed_node", 2), problem("writes_set_aside", 2)));
  }
  EXPECT_THAT(cluster_.host(2).shelf.texts,
              ElementsAre(testing::AllOf(HasSubstr("\nh0.example.test. 3600 IN TXT \"3\""),
                                         HasSubstr("\n; deleted: h0.example.test. 3600 IN TXT \"1\""),
                                         HasSubstr("key \"leaked.\""), testing::Not(HasSubstr("h1.")))));
  cluster_.host(2).shelf.texts.clear();
  EXPECT_THAT(problems_at(0), ElementsAre(problem("removed_node", 2)));
}

TEST_F(Histories, WithoutThatRuleTheRecoveryWins) {
  cluster_.options().cluster.broken_rule = dht::BrokenRule::weigh_histories;
  ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(true));
  start({0, 1});
  ASSERT_TRUE(cluster_.settle());
  EXPECT_TRUE(cluster_.node(0).catalog().find_key(leaked_));
}

TEST_F(Histories, ANodeThatIsPastARecoveryWaitsForItsKeepersOrTheOperator) {
  ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(false));
  start({0});
  run_for(1min);
  for (const size_t node : {0, 2}) {
    EXPECT_THAT(problems_at(node), testing::Contains(problem("fork", 0)));
    EXPECT_FALSE(status(node).settled);
  }
  EXPECT_EQ(edition_at(0), 2);
  EXPECT_EQ(edition_at(2), 3);
  EXPECT_THAT(recover(0).error(), HasSubstr("trihop rejoin"));
  EXPECT_THAT(cluster_.finish(cluster_.node(2).cluster().rejoin()).error(), HasSubstr("this node stays"));

  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().rejoin()));
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 3);
  EXPECT_THAT(cluster_.host(0).shelf.texts, ElementsAre(HasSubstr("The key leaked. is in force")));
  EXPECT_THAT(problems_at(2), ElementsAre(problem("writes_set_aside", 0)));
}

TEST_F(Histories, TheOperatorCanKeepTheOriginalThoughItsKeepersAreGone) {
  ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(false));
  start({0});
  run_for(20s);
  EXPECT_THAT(problems_at(0), ElementsAre(problem("fork", 0), problem("member_down", 1), "no_majority cluster"));
  ASSERT_TRUE(cluster_.finish(cluster_.node(2).cluster().rejoin(true)));
  run_for(20s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(2), 2);
  EXPECT_THAT(cluster_.host(2).shelf.texts, ElementsAre(HasSubstr("\n; example.test. 3600 IN SOA")));
  EXPECT_TRUE(import(2, 4));
}

TEST_F(Histories, NothingIsCollectedWhileThereAreTwo) {
  ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(false));
  start({0});
  run_for(5s);
  const size_t blocks = disk(2).block_count();
  ASSERT_TRUE(cluster_.finish(cluster_.node(2).commands().delete_zone(apex_)));
  run_for(30s);
  EXPECT_EQ(disk(2).block_count(), blocks);
  crash({0});
  run_for(30s);
  EXPECT_EQ(disk(2).block_count(), 0U);
}

TEST_F(Histories, ARecoveryThatHasNoWritesGivesWayToAnyNodeThatHasMore) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  crash({2});
  ASSERT_TRUE(import(0, 2));
  crash({0, 1});
  start({2});
  ASSERT_TRUE(recover(2));
  start({0});
  run_for(10s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(2), 2);
  EXPECT_THAT(cluster_.host(2).shelf.texts, IsEmpty());
  EXPECT_TRUE(import(2, 3));
}

TEST_F(Histories, FormerKeepersThatHaveOnlyDoneUpkeepFollowARecovery) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  isolate(2);
  ASSERT_TRUE(recover(2) && import(2, 2));
  const auto upkeep = [] { return dht::as_upkeep(to_change({RaiseFences{2}})); };
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().consensus().proposer.commit(upkeep)));
  cluster_.fabric().mend_all_cuts();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 2);
  EXPECT_THAT(problems_at(0), IsEmpty());
}

TEST_F(Histories, AKeeperThatReturnsToItsHistoryBehindItsOwnVotesTakesANewId) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  const dht::NodeId before = id_of(0);
  isolate(4);
  ASSERT_TRUE(recover(4) && import(4, 9) && import(0, 2));
  crash({3});
  ASSERT_TRUE(import(0, 3));
  crash({1, 2});
  cluster_.fabric().mend_all_cuts();
  run_for(20s);
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().rejoin()));
  run_for(5s);
  EXPECT_EQ(id_of(0), before);

  isolate(4);
  start({3});
  const dht::Peer laggard{id_of(3), address_of(3)};
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().forks().give_way_to(laggard)));
  run_for(20s);
  EXPECT_EQ(ledger(0).lineage().epoch(), 0U);
  EXPECT_NE(id_of(0), before);
}

TEST(TwoRecoveries, TheOneWithMoreWritesAlwaysWins) {
  class World : public Histories {
   public:
    void TestBody() override {}

    void check(uint64_t seed) {
      for (uint64_t draw = 0; draw < seed; ++draw) {
        cluster_.simulator().random().next();
      }
      names_ = 1;
      ASSERT_NO_FATAL_FAILURE(recover_a_stale_node(false));
      isolate(2);
      start({0});
      ASSERT_TRUE(recover(0) && import(0, 4));
      cluster_.fabric().mend_all_cuts();
      ASSERT_TRUE(cluster_.settle());
      EXPECT_EQ(edition_at(2), 4);
      EXPECT_EQ(cluster_.host(2).shelf.texts.size(), 1U);
    }
  };
  for (uint64_t seed = 0; seed < 8; ++seed) {
    World().check(seed);
  }
}

TEST_F(Histories, ARecoveryRunAtEverySurvivorAtOnceEndsInOneHistory) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  crash({0, 1, 2});
  for (const size_t node : {3, 4}) {
    cluster_.host(node).tasks().spawn(cluster_.node(node).cluster().recovery().recover());
  }
  run_for(30s);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_TRUE(import(3, 2));
  EXPECT_EQ(edition_at(4), 2);
}

/// The write that two keepers acknowledge here would be gone when the other three come back.
class FormerKeepers : public ClusterTest {
 protected:
  bool refresh_succeeds() {
    start_with(6);
    const dht::NodeId removed = id_of(3);
    EXPECT_FALSE(charter(0).is_keeper(id_of(5)));
    isolate(3);
    isolate(4);
    cluster_.host(0).tasks().spawn(cluster_.node(0).cluster().membership().remove(removed));
    const dht::Keeper& voter = cluster_.node(1).cluster().consensus().keeper;
    EXPECT_TRUE(cluster_.simulator().run_until([&voter] { return voter.standing().has_open_vote; }, 10s, 50us));
    cluster_.fabric().cut(0, 1);
    run_for(20ms);
    crash({1});
    run_for(5s);
    EXPECT_TRUE(import(0, 2));
    crash({0, 2, 5});
    start({1});
    cluster_.fabric().mend_all_cuts();
    return cluster_.finish(cluster_.node(1).cluster().consensus().proposer.refresh()).has_value();
  }

  void start_with(size_t nodes) {
    for (size_t size = 1; size <= nodes; ++size) {
      ASSERT_TRUE(cluster_.grow_to(size));
    }
    ASSERT_TRUE(import(0, 1));
    ASSERT_TRUE(cluster_.settle());
  }
};

TEST_F(FormerKeepers, CannotVouchThatTheCatalogIsCurrent) {
  EXPECT_FALSE(refresh_succeeds());
}

TEST_F(FormerKeepers, CouldIfTheNewOnesWereNotAsked) {
  cluster_.options().cluster.broken_rule = dht::BrokenRule::ask_new_keepers;
  EXPECT_TRUE(refresh_succeeds());
}

}  // namespace
}  // namespace trihop::resolver
