#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AnyOf;

/// Five hosts, each a network namespace, on a bridge in a sixth. Each namespace is held by a process and has no name,
/// so nothing outlasts the test.
class PartitionedCluster : public ::testing::Test {
 protected:
  static constexpr std::uint32_t host_count = 5;
  static constexpr std::uint32_t network = 0xc0000200;

  void SetUp() override {
    TRIHOP_REQUIRE_PROGRAM("ip");
    TRIHOP_REQUIRE_PROGRAM("nft");
    TRIHOP_REQUIRE_PROGRAM("dig");
    TRIHOP_REQUIRE_NAMESPACES();
    const pid_t hub = new_namespace();
    if (!shell(hub, "ip link add hub up type bridge && nft add table inet probe")) {
      GTEST_SKIP() << "this kernel has no bridges or no nftables";
    }
    for (std::uint32_t number = 1; number <= host_count; ++number) {
      const pid_t host = new_namespace();
      const dht::Address address = dht::Address::v4(network + number, 5400);
      ASSERT_THAT(
          shell(hub, fmt::format("ip link add port{} up master hub type veth peer name eth0 netns {}", number, host)),
          Succeeds());
      ASSERT_THAT(shell(host, fmt::format("ip link set lo up && ip link set eth0 up && ip address add {}/24 dev eth0",
                                          address.host())),
                  Succeeds());
      NodeProcess& node = cluster.add(address);
      node.wrapper = inside(host);
      ASSERT_TRUE(node.start());
    }
    ASSERT_TRUE(cluster.settles());
  }

  pid_t new_namespace() {
    const std::string log = folder / std::to_string(holders.size());
    holders.emplace_back(in_namespaces("echo ready") + Arguments{"sleep", "infinity"},
                         tools::ChildProcess::Streams{.out = log, .errors = log});
    // Until then the process is still in this machine's namespace, which must not be touched.
    if (!eventually([&log] { return contents_of(log) == "ready\n"; })) {
      std::abort();
    }
    return holders.back().id();
  }

  static Arguments inside(pid_t holder) { return {"nsenter", "--net", "--target", std::to_string(holder)}; }
  static Outcome shell(pid_t holder, const std::string& script) {
    return run(inside(holder) + Arguments{"sh", "-c", script});
  }

  /// Runs nftables commands on the first two hosts.
  void filter_minority(const std::string& commands) {
    for (const std::size_t index : {0, 1}) {
      ASSERT_THAT(run(cluster[index].wrapper + Arguments{"nft", "-f", "-"}, commands), Succeeds());
    }
  }

  static Outcome ask_text(const NodeProcess& node, unsigned number) {
    return node.dig({"+tries=1", fmt::format("h{}.a.test", number), "TXT"});
  }

  TempFolder folder;
  std::deque<tools::ChildProcess> holders;
  ProcessCluster cluster{{"--cache-mb", "0", "--repair-after", "2"}};
};

TEST_F(PartitionedCluster, BothSidesAnswerOneWritesAndTheyMergeAgain) {
  constexpr unsigned names = 3000;
  ASSERT_THAT(cluster[0].import(numbered_zone("a.test", 1, names)), Succeeds());
  filter_minority(R"(table inet partition {
    set majority { type ipv4_addr; elements = { 192.0.2.3, 192.0.2.4, 192.0.2.5 } }
    chain incoming { type filter hook input priority 0; ip saddr @majority drop; }
    chain outgoing { type filter hook output priority 0; ip daddr @majority drop; }
  })");

  for (unsigned number = 0; number < 10; ++number) {
    EXPECT_THAT(ask_text(cluster[3], number), Prints(fmt::format("\"{} of 1\"", number)));
  }
  EXPECT_THAT(cluster[3].import(numbered_zone("a.test", 2, names)), Succeeds());
  EXPECT_THAT(ask_text(cluster[4], 7), Prints("\"7 of 2\""));
  EXPECT_THAT(cluster[1].import(numbered_zone("a.test", 3, names)), Fails(1, "keepers"));
  for (unsigned number = 0; number < 4; ++number) {
    EXPECT_THAT(ask_text(cluster[0], number),
                AnyOf(Prints(fmt::format("\"{} of 1\"", number)), Prints("status: SERVFAIL")));
  }

  filter_minority("delete table inet partition");
  ASSERT_TRUE(cluster.settles());
  for (const NodeProcess& node : cluster) {
    for (unsigned number = 0; number < names; number += 500) {
      EXPECT_THAT(ask_text(node, number), Prints(fmt::format("\"{} of 2\"", number)));
    }
  }
  EXPECT_THAT(cluster[1].import(numbered_zone("a.test", 4, names)), Succeeds());
  EXPECT_THAT(ask_text(cluster[4], 7), Prints("\"7 of 4\""));
}

}  // namespace
}  // namespace trihop::testing
