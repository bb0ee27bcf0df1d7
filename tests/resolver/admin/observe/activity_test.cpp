#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "resolver/admin/observe/activity_service.h"
#include "resolver/node/sim/simulated_cluster.h"

namespace trihop::resolver::observe {
namespace {

using namespace std::chrono_literals;
using admin::Json;

/// One node's counts, and their recorder.
struct Recording {
  void pass(dht::Duration length, uint64_t hits, uint64_t misses) {
    counts.by_transport[0] += hits + misses;
    counts.warm_by_route[place_of(Triage::Route::hosted)] += hits;
    counts.cold_by_route[place_of(Triage::Route::recursion)] += misses;
    counts.by_rcode[static_cast<size_t>(wire::Rcode::nxdomain)] += hits + misses;
    counts.count_latency(2ms, hits + misses);
    recorder.note_name(wire::Name::from_text("www.example").value(), hits);
    recorder.end_second(now += length, counts);
  }

  Json figures() const { return activity_json({recorder.activity()})["node"]; }

  dht::Instant now;
  QueryCounts counts;
  ActivityRecorder recorder{now};
};

TEST(Activity, ANewNodeHasAWholeHistoryOfNothing) {
  Json figures = Recording().figures();
  EXPECT_EQ(figures["history"]["queries_per_second"], Json(std::vector(120, 0)));
  figures.erase("history");
  EXPECT_EQ(figures.dump(),
            R"({"queries_per_second":0.0,"hit_rate":null,"mean_latency_ms":null,"rcodes":{},"hottest":[]})");
}

TEST(Activity, ThePresentIsTheLastThreeSecondsAndALateReadingIsNoSpike) {
  Recording node;
  for (int second = 0; second < 200; ++second) {
    node.pass(1s, 1000, 0);
  }
  node.pass(1s, 30, 10);
  node.pass(2s, 60, 20);
  node.pass(1s, 30, 10);
  const Json figures = node.figures();
  EXPECT_EQ(figures["queries_per_second"], 40);
  EXPECT_EQ(figures["hit_rate"], 0.75);
  EXPECT_EQ(figures["mean_latency_ms"], 2);
  EXPECT_EQ(figures["rcodes"], Json({{"NXDOMAIN", 40}}));
  EXPECT_EQ(figures["hottest"][0]["name"], "www.example.");
  std::vector<double> history(117, 1000);
  history.resize(120, 40);
  EXPECT_EQ(figures["history"]["queries_per_second"], Json(history));
}

class ActivitySurvey : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(cluster_.grow_to(recordings_.size()));
    for (size_t node = 0; node < recordings_.size(); ++node) {
      recordings_[node].pass(1s, 100 << node, 0);
      dht::Cluster& member = cluster_.node(node).cluster();
      services_[node].emplace(member.messenger(), member.consensus().roster, recordings_[node].recorder);
    }
  }

  Json survey() { return activity_json(cluster_.finish(services_[0]->survey())); }

  SimulatedCluster cluster_{1};
  std::array<Recording, 3> recordings_;
  std::array<std::optional<ActivityService>, 3> services_;
};

TEST_F(ActivitySurvey, SumsTheMembersAndAsksThemOnceASecond) {
  const Json first = survey();
  EXPECT_EQ(first["node"]["queries_per_second"], 100);
  EXPECT_EQ(first["cluster"]["queries_per_second"], 700);
  EXPECT_EQ(first["members"][2]["queries_per_second"], 400);
  EXPECT_NEAR(first["cluster"]["hottest"][0]["queries_per_second"].get<double>(),
              7 * first["node"]["hottest"][0]["queries_per_second"].get<double>(), 0.01);

  recordings_[1].pass(1s, 0, 0);
  EXPECT_EQ(survey(), first);
  cluster_.simulator().run_for(1s);
  EXPECT_EQ(survey()["cluster"]["queries_per_second"], 600);
}

TEST_F(ActivitySurvey, ASilentMemberCostsLittleTimeAndKeepsItsPast) {
  survey();
  cluster_.fabric().cut(2, 0);
  cluster_.simulator().run_for(1s);
  const dht::Clock& clock = cluster_.node(0).environment().clock;
  const dht::Instant start = clock.now();
  const Json after = survey();
  EXPECT_LE(clock.now() - start, ActivityService::patience + 10ms);
  EXPECT_EQ(after["members"][2]["up"], false);
  EXPECT_EQ(after["cluster"]["queries_per_second"], 300);
  const std::vector<double> history = after["cluster"]["history"]["queries_per_second"];
  EXPECT_EQ(history.back(), 300);
  EXPECT_THAT(history, ::testing::Contains(400));
}

}  // namespace
}  // namespace trihop::resolver::observe
