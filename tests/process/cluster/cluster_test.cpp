#include "dht/io/socket.h"
#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr unsigned name_count = 3000;

/// With no cache to hide a lost block.
const Arguments uncached = {"--cache-mb", "0", "--repair-after", "1"};

/// Asks for enough names to touch every bucket.
void expect_serves(const NodeProcess& node, unsigned serial) {
  for (unsigned number = 0; number < name_count; number += 23) {
    ASSERT_EQ(node.ask(fmt::format("h{}.a.test", number), wire::RrType::txt),
              fmt::format("\"{} of {}\"", number, serial));
  }
}

TEST(Cluster, FiveNodesAnswerForAZoneImportedAtOneAndRestartWithIt) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  ProcessCluster cluster(uncached);
  ASSERT_TRUE(cluster.grow(5));
  ASSERT_THAT(cluster[1].import(numbered_zone("a.test", 1, name_count)), Succeeds());
  for (const NodeProcess& node : cluster) {
    EXPECT_THAT(node.dig({"www.a.test"}), AllOf(Prints("flags: qr aa"), Prints("192.0.2.1")));
    EXPECT_THAT(node.dig({"+tcp", "missing.a.test"}), Prints("status: NXDOMAIN"));
    expect_serves(node, 1);
  }
  EXPECT_THAT(cluster[4].run({"status"}), AllOf(Prints("5 of 5 nodes up"), Prints("* " + to_string(cluster[4].peer))));
  EXPECT_THAT(cluster[4].run({"trace", "--json", "h7.a.test"}),
              AllOf(Prints("\"hops\""), Prints(to_string(cluster[4].peer))));

  for (NodeProcess& node : cluster) {
    node.stop();
  }
  for (NodeProcess& node : cluster) {
    ASSERT_TRUE(node.start());
  }
  ASSERT_TRUE(cluster.settles());
  expect_serves(cluster[3], 1);
}

TEST(Cluster, RefusesAJoinWithTheWrongSecretOrSettings) {
  ProcessCluster cluster;
  ASSERT_TRUE(cluster.grow(1));
  ProcessCluster strangers({"--join", fmt::format("localhost:{}", cluster[0].peer.port)});
  EXPECT_FALSE(strangers.add().start());
  EXPECT_EQ(strangers[0].stop(), 1);
  EXPECT_THAT(strangers[0].log(), HasSubstr("different cluster secret"));

  NodeProcess& mismatched = cluster.add();
  mismatched.flags = mismatched.flags + Arguments{"--overlay", "chord"};
  EXPECT_FALSE(mismatched.start());
  EXPECT_THAT(mismatched.log(), HasSubstr("the cluster's overlay is fpn"));
  EXPECT_THAT(cluster[0].run({"status"}), Prints("1 of 1 node up"));
}

TEST(Cluster, ANodeThatWaitsForItsSeedSaysSoAndCanBeStopped) {
  ProcessCluster cluster({"--join", to_string(loopback(free_port()))});
  NodeProcess& node = cluster.add();
  node.launch();
  EXPECT_TRUE(eventually([&] { return node.log().find("cannot be reached") != std::string::npos; }));
  EXPECT_THAT(node.log(), ::testing::HasSubstr("check that --join names a running member"));
  EXPECT_THAT(node.run({"status"}), Fails(1, "still starting"));
  EXPECT_EQ(node.stop(SIGTERM), 0);
}

TEST(Cluster, ALoneNodeBecomesAClusterLater) {
  ProcessCluster cluster(uncached);
  NodeProcess& first = cluster.add();
  const Arguments cluster_flags = std::exchange(first.flags, {});
  ASSERT_TRUE(first.start() && first.import(numbered_zone("a.test", 1, name_count)));
  first.stop(SIGTERM);
  first.flags = cluster_flags;
  ASSERT_TRUE(first.start() && cluster.grow(1));
  first.stop();
  expect_serves(cluster[1], 1);
}

TEST(Cluster, ACorruptBlockIsFetchedAgain) {
  ProcessCluster cluster(uncached);
  ASSERT_TRUE(cluster.grow(2));
  ASSERT_TRUE(cluster[0].import(numbered_zone("a.test", 1, name_count) + "canary TXT intact-canary\n"));
  ASSERT_EQ(cluster[1].stop(SIGTERM), 0);
  std::string store = contents_of(cluster[1].data + "/store.sqlite");
  const std::size_t place = store.find("intact-canary");
  ASSERT_NE(place, std::string::npos);
  cluster[1].folder.write("data/store.sqlite", store.replace(place, 6, "broken"));

  ASSERT_TRUE(cluster[1].start());
  EXPECT_EQ(cluster[1].ask("canary.a.test", wire::RrType::txt), "\"intact-canary\"");
  EXPECT_THAT(cluster[1].log(), HasSubstr("corrupt"));
  ASSERT_TRUE(cluster.settles());
  cluster[0].stop();
  EXPECT_EQ(cluster[1].ask("canary.a.test", wire::RrType::txt), "\"intact-canary\"");
}

TEST(Cluster, ShrinksByLeaveRemoveAndRecover) {
  ProcessCluster cluster(uncached);
  ASSERT_TRUE(cluster.grow(4) && cluster[0].import(numbered_zone("a.test", 1, name_count)));
  EXPECT_THAT(cluster[0].run({"leave"}), Prints("has left"));
  ASSERT_TRUE(eventually([&] { return !cluster[0].is_running(); }));
  EXPECT_EQ(cluster[0].stop(), 0);
  ASSERT_TRUE(cluster.settles());

  cluster[1].stop();
  EXPECT_THAT(cluster[3].run({"status"}), AllOf(Prints("2 of 3 nodes up"), Prints("DOWN")));
  EXPECT_THAT(cluster[3].run({"remove", to_string(cluster[1].peer)}), Prints("is removed"));
  ASSERT_TRUE(cluster.settles());

  cluster[2].stop();
  expect_serves(cluster[3], 1);
  EXPECT_THAT(cluster[3].run({"status"}), Prints("TAKES NO WRITES"));
  EXPECT_THAT(cluster[3].run({"recover"}), Prints(to_string(cluster[2].peer)));
  EXPECT_THAT(cluster[3].import(numbered_zone("a.test", 2, name_count)), Succeeds());
  expect_serves(cluster[3], 2);
}

TEST(Cluster, PeersMayBeHeardAtAnotherAddressThanTheOneTheyCall) {
  ProcessCluster cluster;
  NodeProcess& first = cluster.add();
  const dht::Address inside = loopback(free_port());
  first.flags = first.flags + Arguments{"--cluster-listen", to_string(inside)};
  ASSERT_TRUE(first.start());
  EXPECT_THAT(first.run({"status"}), Prints(to_string(first.peer)));
  EXPECT_TRUE(dht::check_port_is_free(first.peer, "--cluster"));
  EXPECT_FALSE(dht::check_port_is_free(inside, "--cluster"));
  EXPECT_THAT(NodeProcess().run({"serve", "--cluster", "0.0.0.0:5400", "--secret-file", "unread"}),
              Fails(1, "peers cannot reach"));
}

}  // namespace
}  // namespace trihop::testing
