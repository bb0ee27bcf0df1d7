#include "tests/process/updates/keyed_node.h"

namespace trihop::testing {
namespace {

using ::testing::HasSubstr;

using RealTools = KeyedNode;

/// Another DNS server, with a folder and a port of its own. If the test has failed, it prints its log as it goes.
struct OtherServer {
  ~OtherServer() {
    if (process) {
      process->signal(SIGTERM);
      process->wait();
    }
    EXPECT_FALSE(::testing::Test::HasFailure()) << log();
  }

  void start(Arguments command, const std::string& configuration) {
    command.push_back(folder.write("config", configuration));
    process.emplace(std::move(command), tools::ChildProcess::Streams{.out = folder / "log", .errors = folder / "log"});
  }

  std::string log() const { return contents_of(folder / "log"); }

  bool comes_to_serve(const std::string& name, const std::string& address) const {
    return eventually([&] { return ask(dns, name) == address; });
  }

  TempFolder folder;
  dht::Address dns = loopback(free_port());
  std::optional<tools::ChildProcess> process;
};

TEST_F(RealTools, NsupdateWithAKeyForOneChallenge) {
  TRIHOP_REQUIRE_PROGRAM("nsupdate");
  const std::string challenge = "_acme-challenge.www.example.test";
  const std::string add = fmt::format("prereq nxdomain {0}\nupdate add {0} 60 TXT token", challenge);
  EXPECT_THAT(nsupdate(node_.dns, key_file_, add), Fails(2, "REFUSED"));
  ASSERT_THAT(set({"--update-key", "robot", "--name", "_acme-challenge.www", "--type", "TXT"}), Succeeds());
  EXPECT_THAT(nsupdate(node_.dns, key_file_, add), Succeeds());
  EXPECT_EQ(node_.ask(challenge, RrType::txt), "\"token\"");
  EXPECT_THAT(nsupdate(node_.dns, key_file_, add), Fails(2, "YXDOMAIN"));
  EXPECT_THAT(nsupdate(node_.dns, key_file_, "update delete www.example.test A"), Fails(2, "REFUSED"));
  EXPECT_THAT(node_.log(), HasSubstr("may not change www.example.test. A"));
  EXPECT_THAT(nsupdate(node_.dns, key_file_, "update delete " + challenge), Succeeds());
  EXPECT_EQ(node_.ask(challenge, RrType::txt), "NXDOMAIN");

  ASSERT_THAT(node_.run({"key", "add", "robot", "--replace"}), Succeeds());
  EXPECT_THAT(nsupdate(node_.dns, key_file_, add), Fails(2, "BADSIG"));
}

TEST_F(RealTools, DigAndKdigTransferALargeZone) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  TRIHOP_REQUIRE_PROGRAM("kdig");
  ASSERT_THAT(node_.import(numbered_zone("example.test", 2, 5000)), Succeeds());
  EXPECT_THAT(node_.dig({"example.test", "AXFR", "-k", key_file_}).out, HasSubstr("Transfer failed"));
  ASSERT_THAT(set({"--transfer-key", "robot"}), Succeeds());
  const Outcome whole = node_.dig({"example.test", "AXFR", "-k", key_file_});
  EXPECT_THAT(whole.out, ::testing::AllOf(HasSubstr("4999 of 2"), HasSubstr("XFR size: 500")));
  EXPECT_THAT(whole.out + whole.errors, ::testing::Not(HasSubstr("verify")));

  ASSERT_THAT(set({"--transfer-from", "127.0.0.0/8"}), Succeeds());
  ASSERT_THAT(node_.run({"record", "add", "example.test", "new", "A", "192.0.2.99"}), Succeeds());
  EXPECT_THAT(node_.dig({"example.test", "IXFR=2"}, "kdig"), Prints("(1 messages, 5 records)"));
  EXPECT_THAT(node_.dig({"example.test", "IXFR=2", "+notcp", "+short"}).out,
              ::testing::MatchesRegex("ns.example.test. admin.example.test. 3 [0-9 ]*\n"));
}

TEST_F(RealTools, NsdFollowsByNotifyAndIxfr) {
  TRIHOP_REQUIRE_PROGRAM("nsd");
  OtherServer nsd;
  const std::string key = contents_of(key_file_);
  const std::size_t secret_at = key.find("secret ") + 7;
  ASSERT_THAT(set({"--transfer-key", "robot", "--notify", to_string(nsd.dns), "--notify-key", "robot"}), Succeeds());
  nsd.start({"nsd", "-d", "-c"},
            fmt::format(R"(server:
  ip-address: {0}@{1}
  username: ""
  zonesdir: "{2}"
  xfrdir: "{2}"
  database: ""
  pidfile: ""
  zonelistfile: "zones"
  xfrdfile: "state"
  xfrd-reload-timeout: 0
remote-control:
  control-enable: no
key:
  name: robot
  algorithm: hmac-sha256
  secret: {3}
zone:
  name: example.test
  allow-notify: 127.0.0.0/8 robot
  request-xfr: {4}@{5} robot
)",
                        nsd.dns.host(), nsd.dns.port, nsd.folder / "",
                        key.substr(secret_at, key.rfind('"') + 1 - secret_at), node_.dns.host(), node_.dns.port));
  ASSERT_TRUE(nsd.comes_to_serve("www.example.test", "192.0.2.1"));
  ASSERT_THAT(node_.run({"record", "add", "example.test", "www", "A", "192.0.2.99", "--replace"}), Succeeds());
  EXPECT_TRUE(nsd.comes_to_serve("www.example.test", "192.0.2.99"));
}

TEST(RealPrimary, BindFeedsAClusterThatThenTakesItsPlace) {
  TRIHOP_REQUIRE_PROGRAM("named");
  TRIHOP_REQUIRE_PROGRAM("nsupdate");
  ProcessCluster cluster;
  ASSERT_TRUE(cluster.grow(3));
  const std::string key_file = add_key(cluster[0], "feed");
  OtherServer bind;
  bind.start({"named", "-g", "-4", "-n", "1", "-c"},
             fmt::format(R"(include "{0}";
controls {{ }};
options {{
  directory "{1}"; pid-file none; session-keyfile none; recursion no; dnssec-validation no;
  listen-on port {2} {{ {3}; }}; notify explicit; notify-delay 0;
}};
zone "example.test" {{
  type primary; file "{4}"; allow-update {{ key feed; }}; allow-transfer {{ key feed; }};
  also-notify {{ {5} port {6} key feed; }};
}};
)",
                         key_file, bind.folder / "", bind.dns.port, bind.dns.host(),
                         bind.folder.write("zone", numbered_zone("example.test", 1, 3000)), cluster[2].dns.host(),
                         cluster[2].dns.port));
  ASSERT_TRUE(bind.comes_to_serve("www.example.test", "192.0.2.1"));
  const std::string primary = to_string(bind.dns);

  EXPECT_THAT(cluster[0].run({"import", "--from", primary, "example.test"}), Fails(1, "REFUSED"));
  EXPECT_THAT(cluster[0].run({"import", "--from", primary, "--key-file", key_file, "example.test"}), Prints("created"));
  EXPECT_EQ(cluster[1].ask("h2999.example.test", RrType::txt), "\"2999 of 1\"");

  ASSERT_THAT(cluster[1].run({"zone", "secondary", "example.test", "--primary", primary, "--key", "feed"}), Succeeds());
  ASSERT_THAT(nsupdate(bind.dns, key_file, "update add new.example.test 60 A 192.0.2.99"), Succeeds());
  for (NodeProcess& node : cluster) {
    EXPECT_TRUE(eventually([&node] { return node.ask("new.example.test") == "192.0.2.99"; }));
  }
  EXPECT_THAT(bind.log(), HasSubstr("IXFR started"));

  const Arguments add{"record", "add", "example.test", "own", "A", "192.0.2.98"};
  EXPECT_THAT(cluster[2].run(add), Fails(1, "zone promote"));
  ASSERT_THAT(cluster[0].run({"zone", "promote", "example.test"}), Succeeds());
  EXPECT_THAT(cluster[2].run(add), Succeeds());
}

}  // namespace
}  // namespace trihop::testing
