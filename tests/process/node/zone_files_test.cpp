#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

NodeProcess& add_with_file(ProcessCluster& cluster, int edition) {
  NodeProcess& node = cluster.add();
  node.flags = node.flags + Arguments{"--zone", node.folder.write("a.test.zone", numbered_zone("a.test", edition))};
  return node;
}

void edit_file(NodeProcess& node, int edition) {
  node.folder.write("a.test.zone", numbered_zone("a.test", edition));
  node.process->signal(SIGHUP);
}

bool has_no_problems(const NodeProcess& node) {
  const Outcome status = node.run({"status"});
  return status && status.out.find("PROBLEMS") == std::string::npos;
}

TEST(ZoneFiles, NoStartTakesBackAnImport) {
  ProcessCluster cluster;
  ASSERT_TRUE(add_with_file(cluster, 1).start() && add_with_file(cluster, 1).start() && cluster.settles());
  edit_file(cluster[1], 2);
  ASSERT_TRUE(eventually([&] { return cluster[0].ask("www.a.test") == "192.0.2.2"; }));
  ASSERT_TRUE(cluster[1].import(numbered_zone("a.test", 3)));
  cluster[0].stop();
  ASSERT_TRUE(cluster[0].start() && cluster.settles());
  EXPECT_EQ(cluster[1].ask("www.a.test"), "192.0.2.3");
  EXPECT_TRUE(has_no_problems(cluster[1]));

  NodeProcess& newcomer = add_with_file(cluster, 1);
  ASSERT_TRUE(newcomer.start() && cluster.settles());
  EXPECT_EQ(newcomer.ask("www.a.test"), "192.0.2.3");
  EXPECT_THAT(newcomer.log(), ::testing::HasSubstr("is held back"));
  EXPECT_THAT(cluster[0].run({"status"}), Prints("zone_file_held_back"));
  edit_file(newcomer, 4);
  EXPECT_TRUE(eventually([&] { return cluster[0].ask("www.a.test") == "192.0.2.4" && has_no_problems(cluster[0]); }));
}

TEST(ZoneFiles, NoStartTakesBackADeletion) {
  NodeProcess node;
  const std::string file = node.folder.write("a.test.zone", numbered_zone("a.test", 1));
  node.flags = {"--zone", file};
  ASSERT_TRUE(node.start() && node.run({"zone", "delete", "a.test"}));
  node.stop();
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.a.test"), "REFUSED");
  EXPECT_THAT(node.log(), ::testing::HasSubstr("`trihop import` the file"));
  EXPECT_THAT(node.run({"status"}), Prints("was deleted"));
  ASSERT_TRUE(node.run({"import", file}));
  EXPECT_TRUE(has_no_problems(node));
}

TEST(ZoneFiles, OfTwoFilesForAZoneTheLastCountsAndTheOtherIsReported) {
  NodeProcess node;
  node.flags = {"--zone", node.folder.write("first", numbered_zone("a.test", 1)), "--zone",
                node.folder.write("second", numbered_zone("a.test", 2))};
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.2");
  EXPECT_THAT(node.run({"status"}), Prints("one --zone file for each zone"));
}

}  // namespace
}  // namespace trihop::testing
