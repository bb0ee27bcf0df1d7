#include <filesystem>

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;

/// A zone of about 220 bytes a name.
std::string bulky_zone(unsigned names) {
  std::string text = numbered_zone("big.test", 1);
  for (unsigned number = 0; number < names; ++number) {
    text += fmt::format("h{0} TXT {0:x<200}\n", number);
  }
  return text;
}

/// A node on a file system of 16 MiB, which outlives its restarts.
class SmallDisk : public ::testing::Test {
 protected:
  void SetUp() override {
    TRIHOP_REQUIRE_NAMESPACES();
    const std::string mount = fmt::format("mount -t tmpfs -o size=16m small '{0}'; touch '{0}/filler'", place.path());
    holder.emplace(in_namespaces(mount, false) + Arguments{"sleep", "600"},
                   tools::ChildProcess::Streams{.out = "/dev/null", .errors = "/dev/null"});
    disk = fmt::format("/proc/{}/root{}", holder->id(), place.path());
    ASSERT_TRUE(eventually([this] { return std::filesystem::exists(disk + "/filler"); }));
    node.wrapper = {"nsenter", "--mount", "--root", "--target", std::to_string(holder->id()), "--wd=."};
    ASSERT_TRUE(start() && node.import(numbered_zone("a.test", 1)));
  }

  /// The node and the test see the folder under different names.
  bool start() {
    node.data = place / "data";
    node.launch();
    node.data = disk + "/data";
    return node.becomes_ready();
  }

  void fill() const { std::ofstream(disk + "/filler", std::ios::app) << std::string(16 << 20, 'x'); }
  std::uintmax_t free_bytes() const { return std::filesystem::space(disk).available; }
  Outcome add_record() const { return node.run({"record", "add", "a.test", "new", "A", "192.0.2.7"}); }

  TempFolder place;
  std::optional<tools::ChildProcess> holder;
  std::string disk;
  NodeProcess node;
};

TEST_F(SmallDisk, AnImportThatDoesNotFitLeavesTheNodeWritable) {
  EXPECT_THAT(node.import(bulky_zone(80'000)), AllOf(Fails(1, "does not fit"), Fails(1, "Free some space")));
  EXPECT_THAT(add_record(), Succeeds());
}

TEST_F(SmallDisk, AnImportNeedsRoomOnceAndNotTwice) {
  EXPECT_THAT(node.import(bulky_zone(40'000)), Succeeds());
  EXPECT_THAT(add_record(), Succeeds());
}

TEST_F(SmallDisk, ANodeRestartsAgainAndAgainWhileTheDiskStaysFull) {
  for (const int signal_number : {SIGKILL, SIGTERM, SIGTERM, SIGKILL, SIGKILL}) {
    fill();
    node.stop(signal_number);
    fill();
    ASSERT_TRUE(start());
    EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
  }
  EXPECT_THAT(node.run({"zone", "delete", "a.test"}), Succeeds());
}

TEST_F(SmallDisk, AStoreWithNoBallastOpensOnAFullDisk) {
  node.stop(SIGTERM);
  for (const char* suffix : {"-ballast", "-wal", "-shm"}) {
    std::filesystem::remove(node.data + "/store.sqlite" + suffix);
  }
  fill();
  ASSERT_TRUE(start());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
  EXPECT_THAT(add_record(), Fails(1, "is full"));
  std::filesystem::remove(disk + "/filler");
  EXPECT_THAT(add_record(), Succeeds());
}

TEST_F(SmallDisk, DeletingAZoneOnAFullDiskFreesItsRoom) {
  ASSERT_TRUE(node.import(bulky_zone(30'000)) && node.import(numbered_zone("later.test", 1, 20'000)));
  node.stop(SIGTERM);
  fill();
  ASSERT_TRUE(start());
  EXPECT_THAT(node.run({"zone", "delete", "big.test"}), Succeeds());
  EXPECT_TRUE(eventually([this] { return free_bytes() > 5 << 20; }));
  EXPECT_THAT(add_record(), Succeeds());
  EXPECT_EQ(node.ask("h19999.later.test", wire::RrType::txt), "\"19999 of 1\"");
}

TEST_F(SmallDisk, EvenASmallZoneMakesRoomOnAFullDisk) {
  ASSERT_TRUE(node.import(bulky_zone(3000)));
  node.stop(SIGTERM);
  fill();
  ASSERT_TRUE(start() && node.run({"zone", "delete", "big.test"}));
  EXPECT_TRUE(eventually([this] { return free_bytes() > 400'000; }));
}

TEST(FileSizeLimit, IsNamedAndLeavesTheNodeWritable) {
  TRIHOP_REQUIRE_PROGRAM("prlimit");
  NodeProcess node;
  node.wrapper = {"prlimit", "--fsize=6000000"};
  ASSERT_TRUE(node.start());
  EXPECT_THAT(node.import(bulky_zone(40'000)), Fails(1, "LimitFSIZE"));
  EXPECT_THAT(node.import(bulky_zone(15'000)), Succeeds());
}

}  // namespace
}  // namespace trihop::testing
