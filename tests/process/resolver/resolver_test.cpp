// A real cluster in front of a real NSD.

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

constexpr std::string_view outside_zone = R"($ORIGIN outside.test.
$TTL 300
@ SOA ns admin 1 3600 600 86400 60
@ NS ns
ns A 192.0.2.1
www A 192.0.2.7
alias CNAME www
*.wild A 192.0.2.8
odd\000name TXT "" "x" ""
odd\000name TYPE65280 \# 2 c00c
)";

class Resolver : public ::testing::Test {
 protected:
  void SetUp() override {
    TRIHOP_REQUIRE_PROGRAM("nsd");
    std::string zone(outside_zone);
    for (int record = 0; record < 20; ++record) {
      zone += fmt::format("large TXT {}{:x<200}\n", record, "");
    }
    zone_file_ = folder_.write("outside.zone", zone);
  }

  void start_upstream(const Arguments& wrapper = {}) {
    const std::string conf =
        folder_.write("nsd.conf", fmt::format(R"(server:
  ip-address: {}@{}
  username: ""
  database: ""
  zonelistfile: ""
  xfrdfile: ""
  pidfile: ""
  xfrdir: "{}"
remote-control:
  control-enable: no
zone:
  name: outside.test
  zonefile: "{}"
)",
                                              upstream_.host(), upstream_.port, folder_.path(), zone_file_));
    const std::string log = folder_ / "nsd.log";
    nsd_.emplace(wrapper + Arguments{"nsd", "-d", "-c", conf}, tools::ChildProcess::Streams{.out = log, .errors = log});
    ASSERT_TRUE(eventually([&] { return contents_of(log).find("nsd started") != std::string::npos; }))
        << contents_of(log);
  }

  void stop_upstream() {
    if (nsd_) {
      nsd_->signal(SIGTERM);
      nsd_->wait();
    }
  }

  void TearDown() override { stop_upstream(); }

  TempFolder folder_;
  std::string zone_file_;
  dht::Address upstream_ = loopback(free_port());
  Arguments forward_{"--forward", to_string(upstream_)};
  std::optional<tools::ChildProcess> nsd_;
};

TEST_F(Resolver, SharesItsCacheUntilFlushed) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  start_upstream();
  ProcessCluster cluster(Arguments{"--forward", to_string(loopback(free_port()))} + forward_);
  ASSERT_TRUE(cluster.grow(3));
  EXPECT_EQ(cluster[0].ask("www.outside.test"), "192.0.2.7");
  EXPECT_EQ(cluster[0].ask("x.wild.outside.test"), "192.0.2.8");
  EXPECT_EQ(cluster[1].ask(R"(odd\000name.outside.test)", wire::RrType::txt), R"("" "x" "")");
  EXPECT_THAT(cluster[1].dig({R"(odd\000name.outside.test)", "TYPE65280"}), Prints("C00C"));
  for (int round = 0; round < 2; ++round) {
    EXPECT_THAT(cluster[2].dig({"large.outside.test", "TXT"}), Prints("ANSWER: 20"));
  }

  stop_upstream();
  for (const NodeProcess& node : cluster) {
    EXPECT_EQ(node.ask("www.outside.test"), "192.0.2.7");
  }
  EXPECT_THAT(cluster[1].run({"trace", "www.outside.test"}), Prints("cached, "));
  EXPECT_THAT(cluster[1].run({"cache", "stats", "--json"}), Prints("answered_from_pushed"));
  EXPECT_THAT(cluster[1].run({"cache", "flush", "www.outside.test"}), Prints("3 answers"));
  for (const NodeProcess& node : cluster) {
    EXPECT_EQ(node.ask("www.outside.test"), "SERVFAIL");
    EXPECT_EQ(node.ask("x.wild.outside.test"), "192.0.2.8");
  }
  cluster[2].stop();
  EXPECT_THAT(cluster[0].run({"cache", "flush"}), Fails(1, to_string(cluster[2].peer)));
  EXPECT_EQ(cluster[1].ask("x.wild.outside.test"), "SERVFAIL");
}

TEST_F(Resolver, ServesAValidatingClient) {
  TRIHOP_REQUIRE_PROGRAM("delv");
  TRIHOP_REQUIRE_PROGRAM("dnssec-signzone");
  const Outcome key =
      run({"dnssec-keygen", "-q", "-K", folder_.path(), "-a", "ECDSAP256SHA256", "-f", "KSK", "outside.test"});
  ASSERT_THAT(
      run({"dnssec-signzone", "-Sz", "-K", folder_.path(), "-d", folder_.path(), "-o", "outside.test", zone_file_}),
      Succeeds());
  zone_file_ += ".signed";
  const std::string dnskey = contents_of(folder_ / (key.out.substr(0, key.out.find('\n')) + ".key"));
  const std::string_view fields = "257 3 13 ";
  const std::string anchor =
      folder_.write("anchor", fmt::format(R"(trust-anchors {{ outside.test. static-key {}"{}"; }};)", fields,
                                          dnskey.substr(dnskey.find(fields) + fields.size())));
  start_upstream();
  NodeProcess node(forward_);
  ASSERT_TRUE(node.start());
  for (int round = 0; round < 2; ++round) {
    for (const char* name : {"alias.outside.test", "x.wild.outside.test", "missing.outside.test", "outside.test"}) {
      EXPECT_THAT(node.dig({"-a", anchor, "+root=outside.test", name}, "delv"), Prints("fully validated")) << name;
    }
  }
}

TEST_F(Resolver, ServesGlibcThroughTheCluster) {
  TRIHOP_REQUIRE_PROGRAM("ip");
  TRIHOP_REQUIRE_NAMESPACES();
  // The nodes read the upstream from a resolv.conf of the test's own, which then names the first node instead.
  upstream_ = *dht::Address::parse("127.0.0.2:53");
  ProcessCluster cluster({"--forward", "system"});
  NodeProcess& first = cluster.add();
  first.dns = loopback(53);
  first.wrapper = in_namespaces(fmt::format(
      "ip link set lo up; mount --bind '{}' /etc/resolv.conf; mount --bind '{}' /etc/nsswitch.conf",
      folder_.write("resolv.conf", "nameserver 127.0.0.2\n"), folder_.write("nsswitch.conf", "hosts: dns\n")));
  ASSERT_TRUE(first.start());
  const Arguments beside{"nsenter", "--net", "--mount", "--wd", "--target", std::to_string(first.process->id())};
  NodeProcess& second = cluster.add();
  second.wrapper = beside;
  ASSERT_TRUE(second.start() && cluster.settles());
  start_upstream(beside);
  folder_.write("resolv.conf", "nameserver 127.0.0.1\n");

  ASSERT_TRUE(
      second.import("$ORIGIN inside.test.\n$TTL 60\n@ SOA ns admin 1 2 3 4 5\n@ NS ns\nns A 192.0.2.1\n"
                    "www CNAME alias.outside.test.\n"));
  EXPECT_THAT(first.run_beside({"getent", "hosts", "www.outside.test"}), Prints("192.0.2.7"));
  EXPECT_THAT(first.run_beside({"getent", "hosts", "www.inside.test"}), Prints("192.0.2.7"));
  EXPECT_EQ(first.run_beside({"getent", "hosts", "missing.outside.test"}).status, 2);
}

TEST_F(Resolver, ReportsALoop) {
  NodeProcess node;
  node.flags = {"--forward", to_string(node.dns)};
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.outside.test"), "SERVFAIL");
  EXPECT_THAT(node.log(), ::testing::HasSubstr("forwarding loop"));
}

TEST_F(Resolver, RefusesFaultyFlags) {
  const Arguments serve{"serve", "--data", folder_ / "data"};
  EXPECT_THAT(run_trihop(serve + Arguments{"--forward", "dns.example"}), Fails(2, "give an IP address"));
  EXPECT_THAT(run_trihop(serve + Arguments{"--allow-recursion", "192.0.2.0/33"}), Fails(2, "--allow-recursion"));
}

}  // namespace
}  // namespace trihop::testing
