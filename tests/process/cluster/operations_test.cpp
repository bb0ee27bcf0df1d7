#include <filesystem>
#include <thread>

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

const Arguments quick_repair = {"--repair-after", "1"};

Outcome add_host(const NodeProcess& node, const std::string& name) {
  return node.run({"record", "add", "a.test", name, "A", "192.0.2.7"});
}

TEST(Operations, NodesWithTheSameOptionsFormOneClusterAndAWipedOneJoinsIt) {
  const std::array addresses{loopback(free_port()), loopback(free_port())};
  ProcessCluster cluster({"--expect", "2", "--join", to_string(addresses[0]), "--join", to_string(addresses[1])});
  for (const dht::Address& address : addresses) {
    cluster.add(address);
  }
  cluster[0].launch();
  EXPECT_TRUE(eventually([&] { return cluster[0].log().find("1 of the 2 nodes") != std::string::npos; }));
  ASSERT_TRUE(cluster[1].start() && cluster[0].becomes_ready() && cluster.settles());
  ASSERT_THAT(cluster[0].import(numbered_zone("a.test", 1, 10)), Succeeds());

  NodeProcess& third = cluster.add();
  ASSERT_TRUE(third.start() && cluster.settles());
  cluster[0].stop();
  std::filesystem::remove_all(cluster[0].data);
  ASSERT_TRUE(cluster[0].start());
  EXPECT_EQ(cluster[0].ask("www.a.test"), "192.0.2.1");
  EXPECT_THAT(third.run({"status"}), Prints("3 of 3 nodes up"));
  EXPECT_THAT(NodeProcess().run({"serve", "--expect", "3"}), Fails(2, "--expect needs --cluster"));
}

TEST(Operations, AWipedFounderAndAnOldSnapshotStartAgainWithinTheirProcesses) {
  ProcessCluster cluster(quick_repair);
  ASSERT_TRUE(cluster.grow(3) && cluster[0].import(numbered_zone("a.test", 1, 10)));
  cluster[0].stop();
  std::filesystem::remove_all(cluster[0].data);
  cluster[0].launch();
  ASSERT_TRUE(eventually([&] { return cluster[0].status().zones == 1; }) && cluster.settles());

  ASSERT_EQ(cluster[1].stop(SIGTERM), 0);
  std::filesystem::copy(cluster[1].data, cluster[1].folder / "snapshot");
  ASSERT_TRUE(cluster[1].start() && add_host(cluster[1], "later"));
  cluster[1].stop();
  cluster[1].data = cluster[1].folder / "snapshot";
  ASSERT_TRUE(cluster[1].start());
  EXPECT_THAT(cluster[1].log(), ::testing::HasSubstr("a copy or an old snapshot"));
  EXPECT_EQ(cluster[1].ask("later.a.test"), "192.0.2.7");
  EXPECT_EQ(cluster[1].stop(SIGTERM), 0);
}

TEST(Operations, AWipedFounderThatTookAWriteIsBackWhenRejoinEnds) {
  ProcessCluster cluster(quick_repair);
  ASSERT_TRUE(cluster.grow(3) && cluster[0].import(numbered_zone("a.test", 1, 10)));
  for (NodeProcess& node : cluster) {
    node.stop();
  }
  std::filesystem::remove_all(cluster[0].data);
  ASSERT_TRUE(cluster[0].start() && cluster[0].import(numbered_zone("b.test", 1)));
  ASSERT_TRUE(cluster[1].start() && cluster[2].start());
  ASSERT_TRUE(eventually([&] { return cluster[1].run({"status"}).out.find("other_cluster") != std::string::npos; }));
  ASSERT_TRUE(eventually([&] { return static_cast<bool>(cluster[0].run({"rejoin"})); }));
  EXPECT_THAT(cluster[0].run({"status"}), Prints("writes_set_aside"));
  EXPECT_EQ(cluster[0].ask("www.a.test"), "192.0.2.1");
}

TEST(Operations, SignalsBetweenTwoLivesOfAProcessDoNotKillIt) {
  ProcessCluster cluster(quick_repair);
  ASSERT_TRUE(cluster.grow(3) && cluster[0].import(numbered_zone("a.test", 1, 10)));
  cluster[0].stop();
  std::filesystem::remove_all(cluster[0].data);
  cluster[0].launch();
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(cluster[0].data); }));
  const std::jthread hanging_up([pid = cluster[0].process->id()](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      ::kill(pid, SIGHUP);
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  });
  EXPECT_TRUE(eventually([&] { return cluster[0].status().zones == 1; }));
}

TEST(Operations, AHastyRecoverysWritesEndInAFileThatStatusNames) {
  ProcessCluster cluster(quick_repair);
  ASSERT_TRUE(cluster.grow(3) && cluster[0].import(numbered_zone("a.test", 1, 10)));
  cluster[2].stop();
  ASSERT_TRUE(cluster[0].run({"remove", to_string(cluster[2].peer)}) && add_host(cluster[0], "real"));
  cluster[0].stop();
  cluster[1].stop();
  ASSERT_TRUE(cluster[2].start() && cluster[2].run({"recover"}) && add_host(cluster[2], "hasty"));
  ASSERT_TRUE(cluster[0].start() && cluster[1].start());
  ASSERT_TRUE(eventually([&] { return cluster[2].ask("real.a.test") == "192.0.2.7"; }) && cluster.settles());

  std::string file;
  for (const auto& entry : std::filesystem::directory_iterator(cluster[2].data)) {
    file = entry.path().extension() == ".zone" ? entry.path().string() : file;
  }
  EXPECT_THAT(contents_of(file), ::testing::ContainsRegex("\nhasty.a.test. [0-9]+ IN A 192.0.2.7\n"));
  EXPECT_THAT(cluster[0].run({"status", "--json"}), ::testing::AllOf(Prints(file), Prints("removed_node")));
  std::filesystem::remove(file);
  EXPECT_THAT(cluster[2].run({"rejoin"}), Prints("may be a keeper again"));
  EXPECT_THAT(cluster[2].run({"rejoin"}), Fails(1, "nothing to rejoin"));
  EXPECT_THAT(cluster[0].run({"status", "--json"}), ::testing::Not(Prints("\"kind\"")));
}

TEST(Operations, FaultyOptionsAreFoundBeforeJoining) {
  ProcessCluster cluster;
  ASSERT_TRUE(cluster.grow(1));
  const std::string junk = cluster[0].folder.write("junk.pem", "not a certificate");
  const std::string port = to_string(loopback(free_port()));
  for (const Arguments& fault : {Arguments{"--tls-listen", port, "--tls-cert", junk, "--tls-key", junk},
                                 Arguments{"--listen", port, "--listen", port}}) {
    NodeProcess& faulty = cluster.add();
    faulty.flags = faulty.flags + fault;
    EXPECT_FALSE(faulty.start());
    EXPECT_EQ(faulty.stop(), 1);
  }
  EXPECT_THAT(cluster[0].run({"status"}), Prints("1 of 1 node up"));
}

}  // namespace
}  // namespace trihop::testing
