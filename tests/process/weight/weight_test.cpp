#include <nlohmann/json.hpp>

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

double number_in(const Outcome& outcome, const char* field) {
  EXPECT_THAT(outcome, Succeeds());
  return outcome ? nlohmann::json::parse(outcome.out).at(field).get<double>() : -1;
}

double bytes_at(const NodeProcess& node) {
  return number_in(node.run({"status", "--json"}), "bytes");
}

TEST(WeightCommand, ForecastsThenFadesANodeOutAndBringsItBack) {
  ProcessCluster cluster({"--overlay", "weighted", "--replicas", "2", "--cache-mb", "0"});
  ASSERT_TRUE(cluster.grow(4));
  ASSERT_THAT(cluster[0].import(numbered_zone("example.test", 1, 40'000)), Succeeds());
  ASSERT_TRUE(cluster.settles());
  NodeProcess& fading = cluster[3];
  const std::size_t blocks = fading.status().blocks;
  const double bytes = bytes_at(fading);

  EXPECT_NEAR(number_in(fading.run({"weight", "0", "--dry-run", "--json"}), "moved_bytes"), bytes, 0.4 * bytes);
  EXPECT_NEAR(number_in(fading.run({"weight", "1", "--new-node", "--json"}), "share"), 0.4, 0.06);
  EXPECT_THAT(fading.run({"weight", "3", "--dry-run"}), Prints("weight 1 -> 3"));
  EXPECT_EQ(fading.status().blocks, blocks);

  EXPECT_THAT(cluster[0].run({"weight", "0", "--fade", "2", "--node", to_string(fading.peer)}), Prints("-> 0.0%"));
  ASSERT_TRUE(eventually([&fading] { return fading.status().blocks == 0; }));
  EXPECT_THAT(fading.ask("h77.example.test.", wire::RrType::txt), ::testing::HasSubstr("77 of 1"));

  EXPECT_THAT(fading.run({"weight", "1"}), Prints("weight 0 -> 1"));
  EXPECT_TRUE(eventually([&fading, blocks] { return fading.status().blocks == blocks; }));
}

TEST(WeightCommand, RefusesWhatWouldLoseCopies) {
  NodeProcess node({"--overlay", "weighted"});
  ASSERT_TRUE(node.start());
  EXPECT_THAT(node.run({"weight", "0"}), Fails(1, "other nodes"));
  EXPECT_THAT(node.run({"weight", "5000"}), Fails(2, "WEIGHT must be"));
  EXPECT_THAT(node.run({"weight", "2", "--node", "192.0.2.1:1"}), Fails(1, "192.0.2.1:1"));
}

TEST(WeightCommand, SaysHowOtherOverlaysSetAWeight) {
  NodeProcess node({"--overlay", "chord"});
  ASSERT_TRUE(node.start());
  EXPECT_THAT(node.run({"weight", "2"}), Fails(1, "serve --weight"));
}

}  // namespace
}  // namespace trihop::testing
