#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

class Levels : public ClusterTest {
 protected:
  void start_at_first_level(size_t nodes) {
    cluster_.options().cluster.enrolment.highest_level = dht::first_level;
    start_with(nodes);
  }

  void upgrade(size_t node) {
    cluster_.host(node).options.cluster.enrolment.highest_level = dht::latest_level;
    start({node});
    run_for(5s);
  }

  uint32_t stored_level(size_t node) {
    return dht::decode<uint32_t>(disk(node).contents().values.at("catalog/version")).value();
  }

  /// Tells the node of a decision that holds an edit from a later release.
  void announce_unknown_edit(size_t node) {
    const dht::Decision decision{1, 1, {.application = {1, 200}}, ledger(node).lineage().last.hash};
    cluster_.host(node).tasks().spawn(
        ledger(node).learn(ledger(node).position() + 1, {dht::share(dht::encode(decision))}));
    run_for(100ms);
  }
};

TEST_F(Levels, RiseOnlyOnceEveryMemberIsUpgradedAndUp) {
  ASSERT_NO_FATAL_FAILURE(start_at_first_level(6));
  for (size_t node = 0; node < 5; ++node) {
    upgrade(node);
    ASSERT_TRUE(import(node, 2 + node));
  }
  crash({5});
  run_for(30s);
  for (size_t node = 0; node < 5; ++node) {
    EXPECT_EQ(ledger(node).level(), 1);
    EXPECT_EQ(stored_level(node), 1U);
  }
  upgrade(5);
  for (size_t node = 0; node < 6; ++node) {
    EXPECT_EQ(status(node).level, 2);
    EXPECT_EQ(stored_level(node), 2U);
  }
  ASSERT_TRUE(import(5, 9));
  start({0});
  EXPECT_EQ(edition_at(0), 9);
}

TEST_F(Levels, NothingOfLevelTwoIsDecidedBeforeThat) {
  ASSERT_NO_FATAL_FAILURE(start_at_first_level(4));
  upgrade(0);
  const dht::NodeId victim = id_of(3);
  crash({3});
  const dht::Position before = ledger(0).position();
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().membership().remove(victim)));
  const auto upkeep = [] { return dht::as_upkeep(to_change({RaiseFences{2}})); };
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).cluster().consensus().proposer.commit(upkeep)));
  for (dht::Position position = before + 1; position <= ledger(0).position(); ++position) {
    dht::Decoder in(*ledger(0).decision_at(position));
    std::array<uint8_t, 16> author_and_serial{};
    std::optional<dht::RosterChange> roster;
    dht::Bytes application;
    in.get(author_and_serial);
    in.get(roster);
    in.get(application);
    EXPECT_TRUE(in.ok() && in.rest().empty());
  }
}

TEST_F(Levels, ANodeThatCannotCloseItsStoreHoldsTheLevelBack) {
  ASSERT_NO_FATAL_FAILURE(start_at_first_level(3));
  upgrade(0);
  upgrade(1);
  disk(2).set_full(true);
  upgrade(2);
  EXPECT_EQ(ledger(0).level(), 1);
  disk(2).set_full(false);
  run_for(5s);
  EXPECT_EQ(ledger(0).level(), 2);
}

TEST_F(Levels, ARecoveryNamesTheSurvivorsThatAreBehindAndThenRaisesTheLevel) {
  ASSERT_NO_FATAL_FAILURE(start_at_first_level(5));
  upgrade(0);
  crash({2, 3, 4});
  const auto recover = [this] { return cluster_.finish(cluster_.node(0).cluster().recovery().recover()); };
  EXPECT_THAT(recover().error(), testing::EndsWith(to_string(address_of(1))));
  EXPECT_EQ(stored_level(0), 1U);
  upgrade(1);
  ASSERT_TRUE(recover());
  EXPECT_EQ(ledger(1).level(), 2);
  EXPECT_TRUE(import(1, 2));
}

TEST_F(Levels, ANodeStopsAtAnEditThatItDoesNotKnowAndSaysSo) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const dht::Position before = ledger(2).position();
  announce_unknown_edit(2);
  EXPECT_EQ(ledger(2).position(), before);
  EXPECT_EQ(ask(2, names_).header.rcode, wire::Rcode::servfail);
  EXPECT_FALSE(status(0).settled);
  EXPECT_THAT(problems_at(0), testing::ElementsAre(problem("stalled", 2)));
  EXPECT_THAT(import(2, 2).error(), HasSubstr("upgrade it"));
}

TEST_F(Levels, PassingOverItWouldDenyNamesWhileSettled) {
  cluster_.options().cluster.broken_rule = dht::BrokenRule::stop_at_unknown_edit;
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  announce_unknown_edit(0);
  EXPECT_EQ(ask(0, names_).header.rcode, wire::Rcode::nxdomain);
  EXPECT_TRUE(status(0).settled);
}

TEST_F(Levels, NoKeeperVotesForAnEditThatItDoesNotKnow) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const auto unknown = [] { return dht::Change{.application = {1, 200}}; };
  EXPECT_THAT(cluster_.finish(cluster_.node(0).cluster().consensus().proposer.commit(unknown)).error(),
              HasSubstr("cannot read the proposal"));
  EXPECT_TRUE(import(1, 2));
}

TEST_F(Levels, AStoredDecisionWithAnUnknownEditKeepsTheNodeFromStarting) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const dht::Decision decision{1, 1, {.application = {1, 200}}, ledger(0).lineage().last.hash};
  dht::DiskBatch batch;
  batch.values[fmt::format("catalog/decision/{:016x}", ledger(0).position() + 1)] = dht::share(dht::encode(decision));
  ASSERT_TRUE(cluster_.finish(disk(0).write(std::move(batch)).get()));
  cluster_.host(0).start();
  run_for(1s);
  EXPECT_THAT(cluster_.host(0).error().value_or(""), HasSubstr("of a later release"));
}

}  // namespace
}  // namespace trihop::resolver
