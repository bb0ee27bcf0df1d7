#include "resolver/node/cluster_problems.h"
#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> headings_of(const std::vector<dht::Problem>& problems) {
  std::vector<std::string> headings;
  headings.reserve(problems.size());
  for (const dht::Problem& problem : problems) {
    headings.push_back(problem.kind + " " + problem.subject);
  }
  return headings;
}

class Problems : public ClusterTest {
 protected:
  /// Every node that is up must give the same.
  std::vector<dht::Problem> everywhere() {
    std::optional<std::vector<dht::Problem>> first;
    for (SimulatedHost* host : cluster_.hosts_up()) {
      const std::vector<dht::Problem> problems = cluster_.finish(host->node().status().survey()).problems;
      EXPECT_EQ(problems, first.value_or(problems));
      first = problems;
    }
    return first.value();
  }

  std::string address(size_t node) { return to_string(cluster_.host(node).machine.port.address()); }
};

TEST_F(Problems, AMemberThatStaysDownIsOneAndARestartIsNone) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  EXPECT_THAT(everywhere(), IsEmpty());
  const std::string id = to_string(cluster_.node(4).cluster().messenger().self().id);
  cluster_.host(4).crash();
  EXPECT_THAT(status(0).problems, IsEmpty());
  cluster_.host(4).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_THAT(everywhere(), IsEmpty());

  cluster_.host(4).crash();
  run_for(10s);
  const std::vector<dht::Problem> problems = everywhere();
  ASSERT_THAT(headings_of(problems), ElementsAre("member_down " + address(4)));
  EXPECT_THAT(problems[0].cure, HasSubstr("trihop remove " + id));
  cluster_.host(4).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_THAT(everywhere(), IsEmpty());
}

TEST_F(Problems, ANodeThatHasJustStartedKnowsWhoHasLongBeenDown) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  cluster_.host(4).crash();
  run_for(10s);
  cluster_.host(0).start();
  run_for(1s);
  EXPECT_THAT(headings_of(status(0).problems), ElementsAre("member_down " + address(4)));
}

TEST_F(Problems, ABrokenLinkShowsAtNodesThatReachBothEnds) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  cluster_.fabric().cut(1, 2);
  cluster_.fabric().cut(2, 1);
  run_for(15s);
  EXPECT_THAT(headings_of(status(0).problems), ElementsAre("member_down " + address(1), "member_down " + address(2)));
}

TEST_F(Problems, LosingMostKeepersIsOne) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  cluster_.host(1).crash();
  cluster_.host(2).crash();
  run_for(10s);
  EXPECT_THAT(headings_of(everywhere()), Contains("no_majority cluster"));
}

TEST_F(Problems, AFullDiskIsOneUntilThereIsRoom) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  cluster_.host(2).machine.disk.set_full(true);
  ASSERT_TRUE(import(0, 2));
  run_for(2s);
  EXPECT_THAT(headings_of(everywhere()), ElementsAre("disk_failing " + address(2)));
  cluster_.host(2).machine.disk.set_full(false);
  run_for(30s);
  EXPECT_THAT(everywhere(), IsEmpty());
}

TEST_F(Problems, WhatAPartOfOneNodeRegistersShowsOnceAtEveryNode) {
  ASSERT_TRUE(cluster_.grow_to(3));
  ProblemSource first = cluster_.node(1).status().problems().raise({"odd", "cluster", "seen by one", "wait"});
  ProblemSource second = cluster_.node(2).status().problems().raise({"odd", "cluster", "seen by another", "wait"});
  const ProblemSource third = cluster_.node(2).status().problems().add([] {
    return std::vector<dht::Problem>{{"even", "b", "", ""}, {"even", "a", "", ""}};
  });
  EXPECT_THAT(headings_of(everywhere()), ElementsAre("even a", "even b", "odd cluster"));
  first = second = nullptr;
  EXPECT_THAT(headings_of(everywhere()), ElementsAre("even a", "even b"));
}

TEST_F(Problems, EachMemberSaysItsReleaseAndLevel) {
  cluster_.options().release = "7.1.0";
  ASSERT_TRUE(cluster_.grow_to(1));
  cluster_.options().release = "7.2.0";
  ASSERT_TRUE(cluster_.grow_to(2));
  for (size_t node = 0; node < 2; ++node) {
    const ClusterStatus seen = status(node);
    EXPECT_EQ(seen.members.at(0).account.release, "7.1.0");
    EXPECT_EQ(seen.members.at(1).account.release, "7.2.0");
    EXPECT_EQ(seen.members.at(1).account.level, dht::latest_level);
    EXPECT_EQ(seen.level, cluster_.node(node).cluster().consensus().ledger.level());
  }
}

/// The one request for a status that the first release answers.
struct FirstReleaseAsk {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::reports, 1);
  using Reply = NodeReport;
};

TEST_F(Problems, AMemberThatGivesOnlyAReportIsOfTheFirstRelease) {
  ASSERT_TRUE(cluster_.grow_to(3));
  const dht::Peer old = cluster_.node(2).cluster().messenger().self();
  NodeReport report = cluster_.node(2).status().own_report();
  report.disk_error = "it is on fire";
  cluster_.host(2).crash();
  dht::Messenger messenger(cluster_.host(2).machine.clock, cluster_.host(2).machine.port, old, 1);
  dht::Service service(messenger);
  service.answer<FirstReleaseAsk>([&report](const dht::Peer&, const FirstReleaseAsk&) { return report; });

  const dht::Instant before = cluster_.simulator().now();
  const ClusterStatus seen = status(0);
  EXPECT_LT(cluster_.simulator().now() - before, 500ms);
  EXPECT_EQ(seen.members.at(2).account.release, "0.1.0");
  EXPECT_EQ(seen.members.at(2).account.level, dht::first_level);
  EXPECT_THAT(headings_of(seen.problems), ElementsAre("disk_failing " + address(2)));
}

TEST(ProblemsOfReports, AreFullNodesLaggardsAndDamagedZones) {
  ClusterStatus status{.has_majority = true, .writable = true, .damaged = {wire::Name::from_text("a.test").value()}};
  const auto add = [&status](const NodeReport& report) {
    const auto number = static_cast<uint16_t>(status.members.size() + 1);
    status.members.push_back({.peer = {dht::NodeId{number}, dht::Address::v4(0xc0000201, number)}, .report = report});
  };
  add({.position = 1000, .bytes = 950, .capacity = 1000});
  add({.position = 1000, .bytes = 850, .capacity = 1000});
  add({.position = 950, .bytes = 5000});
  add({.position = 800});
  // One that was slow to reply leaves nobody behind.
  add({.position = 1500});
  EXPECT_THAT(headings_of(problems_of(status)),
              ElementsAre("member_behind 192.0.2.1:4", "node_full 192.0.2.1:1", "zone_damaged a.test."));
}

TEST(ProblemsOfANode, AreBoundedAndNoKindCrowdsOutAnother) {
  ProblemSources sources;
  const ProblemSource flood = sources.add([] {
    std::vector<dht::Problem> problems(1000, {"common"});
    for (size_t i = 0; i < problems.size(); ++i) {
      problems[i].subject = std::to_string(i);
    }
    return problems;
  });
  const ProblemSource rare = sources.raise({"rare", "x\n\x1b[2J", std::string(100'000, 'x')});
  const std::vector<dht::Problem> listed = sources.collect({});
  ASSERT_EQ(listed.size(), ProblemSources::max_problems_of_a_kind + 2);
  const dht::Problem& kept = listed[listed.size() - 2];
  EXPECT_EQ(kept.subject, R"(x\x0a\x1b[2J)");
  EXPECT_EQ(kept.cause.size(), max_problem_text_size);
  EXPECT_EQ(listed.back().kind, "more_problems");
  EXPECT_THAT(listed.back().cause, HasSubstr("950 more"));
}

}  // namespace
}  // namespace trihop::resolver
