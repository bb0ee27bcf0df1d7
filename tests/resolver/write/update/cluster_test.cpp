#include "tests/support/updated_cluster.h"

namespace trihop::resolver {
namespace {

class ClusterUpdates : public UpdatedCluster {
 protected:
  /// Starts all at once, each at the next node in turn.
  std::vector<UpdateOutcome> race(std::vector<Update> updates) {
    std::vector<UpdateOutcome> outcomes(updates.size());
    dht::Scope racing(cluster_.simulator());
    for (size_t i = 0; i < updates.size(); ++i) {
      racing.spawn_into(outcomes[i], node(i % cluster_.size()).updater().apply(std::move(updates[i])));
    }
    EXPECT_TRUE(cluster_.simulator().run_until([&racing] { return racing.empty(); }, 1min, 1ms));
    return outcomes;
  }

  /// Hosts more zones, and gives an operator's update to each.
  std::vector<Update> updates_to_new_zones(size_t count) {
    std::vector<ZoneImport> zones;
    std::vector<Update> updates;
    for (size_t i = 0; i < count; ++i) {
      const wire::Name apex = name(fmt::format("z{}.test.", i));
      zones.push_back(
          {apex, zonefile::read_text(std::string("$TTL 60\n") + small_zone, {.origin = apex}).zone.value().records});
      updates.push_back({.apex = apex, .changes = {wire::parse_record("new 60 TXT x", apex, 0).value()}});
    }
    EXPECT_TRUE(cluster_.finish(node(0).importer().import(std::move(zones), {})));
    return updates;
  }

  /// Has the others pass their updates to this node for the next second.
  void make_lead(size_t at) {
    run_for(2 * LeadWriter::claim_span);
    for (const char* line : {"lead 60 TXT 1", "lead 60 TXT 2"}) {
      ASSERT_EQ(update(node(at), {line}), "NOERROR");
    }
  }

  dht::Position position() { return node(0).cluster().consensus().ledger.position(); }

  void cut_both_ways(size_t one, size_t other) {
    cluster_.fabric().cut(one, other);
    cluster_.fabric().cut(other, one);
  }
};

TEST_F(ClusterUpdates, AcknowledgedIsVisibleOnEveryNode) {
  start(5);
  cluster_.fabric().conditions().most_delay = 30ms;
  for (size_t at = 0; at < 5; ++at) {
    ASSERT_EQ(update(node(at), {fmt::format("new 60 TXT {}", at)}), "NOERROR");
    for (size_t other = 0; other < 5; ++other) {
      EXPECT_EQ(root(node(other)).serial, at + 2);
    }
  }
}

TEST_F(ClusterUpdates, ABatchIsOneVersionInWhichEachSeesTheEarlierOnes) {
  start(1);
  const std::vector<UpdateOutcome> outcomes =
      race({update_of({"a 60 TXT x"}), update_of({"b 60 TXT x"}, {"a NONE ANY"}),
            update_of({"c 60 TXT x"}, {"a ANY TXT", "@ SOA ns admin 2 100 20 1000 60"})});
  EXPECT_EQ(outcomes[1].rcode, wire::Rcode::yxdomain);
  EXPECT_EQ(outcomes[2].serial, 3);
  EXPECT_EQ(ask(node(0), "b") + ask(node(0), "c"), "NXDOMAINNOERROR");
  EXPECT_EQ(node(0).catalog().find(apex_)->current().number, 2);
}

TEST_F(ClusterUpdates, ManyZonesShareADecisionAndEachHasItsOwnCondition) {
  start(1);
  std::vector<Update> updates = updates_to_new_zones(40);
  const dht::Position before = position();
  std::vector<UpdateOutcome> outcomes(updates.size());
  dht::Scope sending(cluster_.simulator());
  // It gets in while the updates are being stored.
  sending.spawn(node(0).commands().delete_zone(updates[7].apex));
  for (size_t i = 0; i < updates.size(); ++i) {
    sending.spawn_into(outcomes[i], node(0).updater().apply(updates[i]));
  }
  ASSERT_TRUE(cluster_.simulator().run_until([&sending] { return sending.empty(); }, 1min, 1ms));
  EXPECT_EQ(position(), before + 2);
  EXPECT_EQ(outcomes[7].rcode, wire::Rcode::notauth);
  EXPECT_EQ(node(0).catalog().find(updates[7].apex), nullptr);
  EXPECT_EQ(std::ranges::count(outcomes, wire::Rcode::noerror, &UpdateOutcome::rcode), 39);
}

TEST_F(ClusterUpdates, OneCompareAndSwapWinsThoughTwoNodesLead) {
  start(5);
  cut_both_ways(0, 1);
  cut_both_ways(0, 2);
  run_for(5s);
  for (int round = 0; round < 10; ++round) {
    const Update claim = update_of({fmt::format("lock{} 60 TXT x", round)}, {fmt::format("lock{} NONE ANY", round)});
    const std::vector<UpdateOutcome> outcomes = race(std::vector(10, claim));
    EXPECT_EQ(std::ranges::count(outcomes, wire::Rcode::noerror, &UpdateOutcome::rcode), 1);
    EXPECT_EQ(std::ranges::count(outcomes, wire::Rcode::yxdomain, &UpdateOutcome::rcode), 9);
  }
}

TEST_F(ClusterUpdates, BusyNodesLeaveProposingToOneWhileItHasClients) {
  start(3);
  const auto last_author = [this] { return node(0).cluster().consensus().ledger.last_author(); };
  make_lead(1);
  const uint64_t lead = last_author();
  ASSERT_EQ(update(node(2), {"a 60 TXT x"}), "NOERROR");
  EXPECT_EQ(last_author(), lead);
  for (int count = 0; count < 20; ++count) {
    run_for(100ms);
    ASSERT_EQ(update(node(2), {fmt::format("a 60 TXT {}", count)}), "NOERROR");
  }
  EXPECT_NE(last_author(), lead);
}

TEST_F(ClusterUpdates, ADeadOrSilentLeadFailsNoLaterUpdate) {
  start(5);
  make_lead(0);
  cluster_.host(0).crash();
  EXPECT_EQ(update(node(1), {"a 60 TXT x"}), "NOERROR");
  make_lead(1);
  cluster_.host(1).machine.port.set_unplugged(true);
  Update with_signature = update_of({"b 60 TXT x"});
  with_signature.signature = Signature{1, 300, 1};
  EXPECT_EQ(apply(node(2), with_signature).rcode, wire::Rcode::noerror);
  EXPECT_EQ(update(node(3), {"c 60 TXT x"}), "NOERROR");
}

class LostReply : public ClusterUpdates, public ::testing::WithParamInterface<bool> {};

TEST_P(LostReply, LeavesOnlyAnUnsignedUpdateInDoubtAndAppliesNoneAgain) {
  start(5);
  make_lead(0);
  const uint32_t serial = root(node(0)).serial;
  Update claim = update_of({"a 60 TXT x"}, {"a NONE ANY"});
  if (GetParam()) {
    claim.signature = Signature{1, 300, 1};
  }
  UpdateOutcome outcome;
  dht::Scope sending(cluster_.simulator());
  sending.spawn_into(outcome, node(1).updater().apply(claim));
  ASSERT_TRUE(cluster_.simulator().run_until([&] { return root(node(0)).serial != serial; }, 1s, 100us));
  cluster_.host(0).crash();
  run_for(15s);
  EXPECT_EQ(outcome.is_in_doubt, !GetParam()) << outcome.reason;
  EXPECT_EQ(outcome.rcode, GetParam() ? wire::Rcode::noerror : wire::Rcode::servfail);
  EXPECT_EQ(update(node(1), {}, {"a ANY TXT"}), "NOERROR");
  EXPECT_EQ(root(node(1)).serial, serial + 1);
}

INSTANTIATE_TEST_SUITE_P(, LostReply, ::testing::Bool());

TEST_F(ClusterUpdates, ANodeThatIsCutOffJudgesNoPrerequisite) {
  start(3);
  cluster_.host(2).machine.port.set_unplugged(true);
  run_for(5s);
  ASSERT_EQ(update(node(0), {"a 60 TXT x"}), "NOERROR");
  for (const Update& stale : {update_of({"b 60 TXT x"}, {"a ANY TXT"}), update_of({"a ANY TXT"})}) {
    const UpdateOutcome outcome = apply(node(2), stale);
    EXPECT_EQ(outcome.rcode, wire::Rcode::servfail);
    EXPECT_FALSE(outcome.is_in_doubt);
  }
  cluster_.host(2).machine.port.set_unplugged(false);
  EXPECT_EQ(update(node(2), {"b 60 TXT x"}, {"a ANY TXT"}), "NOERROR");
}

class StewardsOnOverlay : public ClusterUpdates, public ::testing::WithParamInterface<std::string> {};

TEST_P(StewardsOnOverlay, AllNodesPickTheOneThatKnowsIt) {
  cluster_.options().cluster.enrolment.stated.overlay = GetParam();
  start(7);
  const size_t chosen = steward();
  for (size_t at = 0; at < cluster_.size(); ++at) {
    EXPECT_EQ(cluster_.finish(node(at).stewards().find(apex_)).address, cluster_.host(chosen).machine.port.address());
    EXPECT_EQ(node(at).stewards().seems_own(apex_), at == chosen);
  }
}

INSTANTIATE_TEST_SUITE_P(, StewardsOnOverlay, ::testing::Values("fpn", "chord", "can", "weighted"),
                         [](const auto& test) { return test.param; });

TEST_F(ClusterUpdates, TheQueueIsBounded) {
  start(1);
  const std::vector<UpdateOutcome> outcomes = race(std::vector(Batcher::max_waiting + 5, update_of({})));
  EXPECT_EQ(std::ranges::count(outcomes, wire::Rcode::servfail, &UpdateOutcome::rcode), 5);
}

}  // namespace
}  // namespace trihop::resolver
