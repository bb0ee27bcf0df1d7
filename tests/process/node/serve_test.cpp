#include <nlohmann/json.hpp>

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::HasSubstr;

TEST(Serve, KeepsItsZonesThroughAStopAndACrash) {
  NodeProcess node;
  ASSERT_TRUE(node.start() && node.import(numbered_zone("a.test", 1, 2000)));
  EXPECT_EQ(node.stop(SIGTERM), 0);
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("h1999.a.test", wire::RrType::txt), R"("1999 of 1")");

  ASSERT_TRUE(node.import(numbered_zone("a.test", 2, 2000)));
  node.stop(SIGKILL);
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("h1999.a.test", wire::RrType::txt), R"("1999 of 2")");
}

TEST(Serve, AStopDuringAnImportIsCleanAndLeavesOneWholeVersion) {
  NodeProcess node;
  node.flags = {"--zone", node.folder.write("a.test.zone", numbered_zone("a.test", 1, 1))};
  ASSERT_TRUE(node.start());
  node.folder.write("a.test.zone", numbered_zone("a.test", 2, 100000));
  node.process->signal(SIGHUP);
  EXPECT_EQ(node.stop(SIGTERM), 0);
  EXPECT_FALSE(std::filesystem::exists(node.data + "/admin.sock"));

  node.flags = {};
  ASSERT_TRUE(node.start());
  const bool is_old = node.ask("www.a.test") == "192.0.2.1";
  EXPECT_EQ(node.ask("h99999.a.test", wire::RrType::txt), is_old ? "NXDOMAIN" : R"("99999 of 2")");
}

TEST(Serve, LoadsZoneFilesAtStartAndOnHangUpOnlyIfTheyChanged) {
  NodeProcess node;
  node.flags = {"--zone", "a.test=" + node.folder.write("watched", numbered_zone("a.test", 1))};
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");

  node.folder.write("watched", numbered_zone("a.test", 2));
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return node.ask("www.a.test") == "192.0.2.2"; }));

  ASSERT_TRUE(node.import(numbered_zone("a.test", 3)));
  node.stop();
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.3");

  node.folder.write("watched", numbered_zone("a.test", 4) + "x MX 70000 m\n");
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return node.log().find("watched:7") != std::string::npos; }));
  node.stop();
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.3");
}

TEST(Serve, DoesNotStartWithNothingButAFaultyZoneFile) {
  NodeProcess node;
  node.flags = {"--zone", node.folder / "missing.zone"};
  EXPECT_FALSE(node.start());
  EXPECT_EQ(node.stop(), 1);
  EXPECT_THAT(node.log(), HasSubstr("missing.zone"));
}

TEST(Serve, TakesItsOptionsFromAFile) {
  NodeProcess node;
  node.flags = {"--config", node.folder.write("trihop.toml", R"(# The command line gives --threads, and wins.
threads = 0
zone = [
  "examples/example.com.zone",
]
overlay = "weighted"  # A comment.
replicas = 2
log-format = "json"
)")};
  ASSERT_TRUE(node.start());
  EXPECT_THAT(node.run({"status"}), Prints("weighted, 2 replicas"));
  EXPECT_EQ(node.ask("mail.example.com"), "192.0.2.25");
  EXPECT_THAT(node.log(), HasSubstr(R"("level":"info")"));
}

TEST(Serve, RefusesAFolderOrAPortThatIsInUse) {
  NodeProcess first;
  ASSERT_TRUE(first.start());
  EXPECT_THAT(first.run({"serve", "--listen", to_string(loopback(free_port()))}),
              Fails(1, "another trihop node is using"));
  EXPECT_THAT(NodeProcess().run({"serve", "--listen", to_string(first.dns)}), Fails(1, "the port is in use"));
  EXPECT_TRUE(first.status().ready);
}

TEST(Serve, RefusesWritesOnAFullDiskAndGoesOnAnswering) {
  TRIHOP_REQUIRE_NAMESPACES();
  const TempFolder disk;
  NodeProcess node({"--cache-mb", "0"});
  node.data = disk.path();
  node.wrapper = in_namespaces(fmt::format("mount -t tmpfs -o size=4m small '{}'", disk.path()), false);
  node.launch();
  // The folder as the node sees it.
  node.data = fmt::format("/proc/{}/root{}", node.process->id(), disk.path());
  ASSERT_TRUE(node.becomes_ready() && node.import(numbered_zone("a.test", 1, 500)));

  std::ofstream(node.data + "/ballast") << std::string(4 << 20, 'x');
  EXPECT_THAT(node.import(numbered_zone("a.test", 2, 20000)), Fails(1, "is full"));
  EXPECT_EQ(node.ask("h499.a.test", wire::RrType::txt), R"("499 of 1")");
  EXPECT_THAT(node.run({"status"}), Prints("disk_failing"));

  std::filesystem::remove(node.data + "/ballast");
  EXPECT_TRUE(eventually([&] { return node.import(numbered_zone("a.test", 3, 500)).status == 0; }));
  EXPECT_EQ(node.ask("h499.a.test", wire::RrType::txt), R"("499 of 3")");
}

TEST(Serve, PreloadsItsCacheAfterARestartButNotPastItsSize) {
  NodeProcess node;
  const auto cached = [&node](const char* field) {
    return nlohmann::json::parse(node.run({"cache", "stats", "--json"}).out).at("blocks").at(field).get<size_t>();
  };
  ASSERT_TRUE(node.start() && node.import(numbered_zone("a.test", 1, 60'000)) &&
              node.import(numbered_zone("b.test", 1)));
  const size_t stored = node.status().blocks;
  node.stop(SIGTERM);
  ASSERT_TRUE(node.start());
  EXPECT_TRUE(eventually([&] { return cached("count") == stored; }));

  node.stop(SIGTERM);
  node.flags = {"--cache-mb", "1"};
  ASSERT_TRUE(node.start());
  EXPECT_TRUE(eventually([&] { return cached("bytes") > 400'000; }));
  EXPECT_LT(cached("count"), stored);
  EXPECT_EQ(cached("evictions"), 0U);
}

}  // namespace
}  // namespace trihop::testing
