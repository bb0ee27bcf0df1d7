#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using wire::RrType;

class Zones : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(node.start()); }

  NodeProcess node;
};

TEST_F(Zones, ImportPrintsWhatChanged) {
  EXPECT_THAT(node.import(numbered_zone("a.test", 1)), Prints("a.test. created: serial 1, 4 records"));
  EXPECT_THAT(node.import(numbered_zone("a.test", 1)), Prints("a.test. unchanged"));
  const std::string second = node.folder.write("second", numbered_zone("a.test", 2));
  EXPECT_THAT(node.run({"import", "--dry-run", second}),
              AllOf(Prints("serial 1 -> 2, 1 record added, 1 removed"), Prints("+ www.a.test."), Prints("dry run")));
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
  EXPECT_THAT(node.run({"import", "--json", second}), Prints(R"("outcome": "replaced")"));
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.2");

  EXPECT_THAT(node.import(numbered_zone("a.test", 2, 1)).errors, HasSubstr("under the unchanged serial 2"));
  EXPECT_THAT(node.import(numbered_zone("a.test", 1)).errors, HasSubstr("goes back from 2 to 1"));
}

TEST_F(Zones, OneFaultyFileChangesNothing) {
  const std::string good = node.folder.write("good.zone", numbered_zone("a.test", 1));
  const std::string bad = node.folder.write("bad.zone", numbered_zone("b.test", 1) + "x A 192.0.2.256\n");
  EXPECT_THAT(node.run({"import", good, bad}), Fails(1, "bad.zone:7"));
  EXPECT_THAT(node.run({"import", good, good}), Fails(1, "is also the zone of"));
  EXPECT_EQ(node.ask("www.a.test"), "REFUSED");
}

TEST_F(Zones, ImportTakesAFolderOfManyFiles) {
  const TempFolder files;
  for (int number = 0; number < 1500; ++number) {
    files.write(fmt::format("{}.zone", number), numbered_zone(fmt::format("z{}.test", number), 1));
  }
  EXPECT_THAT(node.run({"import", files.path()}), Prints("1,500 zones: 1,500 created"));
  EXPECT_EQ(node.ask("www.z1499.test"), "192.0.2.1");
  EXPECT_EQ(node.status().zones, 1500U);
}

TEST_F(Zones, ExportRoundTrips) {
  ASSERT_THAT(node.run({"import", "examples/example.com.zone"}), Succeeds());
  const Outcome exported = node.run({"export", "Example.COM"});
  EXPECT_EQ(std::count(exported.out.begin(), exported.out.end(), '\n'), 2016);
  EXPECT_THAT(node.import(exported.out), Prints("example.com. unchanged"));
  EXPECT_THAT(node.run({"export", "--json", "example.com"}), Prints(R"("type":"MX","data":"10 mail.example.com."})"));
  EXPECT_THAT(node.run({"export", "example.org"}), Fails(1, "there is no zone example.org."));
  EXPECT_THAT(run({"sh", "-c", R"("$0" export --data "$1" example.com >/dev/full)", trihop_program(), node.data}),
              Fails(1, "No space left"));
}

TEST_F(Zones, HistoryRollbackAndDelete) {
  ASSERT_TRUE(node.import(numbered_zone("a.test", 10)) && node.import(numbered_zone("a.test", 20)));
  EXPECT_THAT(node.run({"zone", "rollback", "a.test"}), Prints("serial 20 -> 21"));
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.10");
  EXPECT_THAT(node.run({"zone", "history", "a.test"}), AllOf(Prints("rollback"), Prints("import")));
  EXPECT_THAT(node.run({"export", "--version", "2", "a.test"}), Prints("192.0.2.20"));
  EXPECT_THAT(node.run({"zone", "rollback", "a.test", "9"}), Fails(1, "1 to 2"));

  EXPECT_THAT(node.run({"zone", "list"}), Prints("a.test."));
  EXPECT_THAT(node.run({"zone", "delete", "a.test"}), Prints("deleted"));
  EXPECT_EQ(node.ask("www.a.test"), "REFUSED");
  EXPECT_THAT(node.run({"zone", "list"}), Prints("no zones"));
}

TEST_F(Zones, ABackupRestoresZonesKeysAndRulesIntoAnotherCluster) {
  ASSERT_TRUE(node.import(numbered_zone("a.test", 1, 3000)) && node.import(numbered_zone("b.test", 2)));
  const std::string path = node.folder / "backup";
  EXPECT_THAT(node.run({"backup", path}), Prints("2 zones, 3,008 records and 0 keys"));
  EXPECT_EQ(std::filesystem::status(path).permissions() & std::filesystem::perms::others_all,
            std::filesystem::perms::none);
  std::string backup = contents_of(path);
  const std::string no_access = R"({"keys":[],"tokens":[],"zones":[]})";
  const std::string access =
      R"({"keys":[{"name":"robot.","algorithm":"hmac-sha256","secret":"c2VjcmV0"}],"tokens":[],)"
      R"("zones":[{"zone":"b.test.",)"
      R"("grants":[{"key":"robot.","names":["*.b.test."],"types":["TXT"]}],"transfer_keys":["robot."],)"
      R"("transfer_networks":["192.0.2.0/24"],"notify":{"addresses":[],"key":"robot."},)"
      R"("primaries":{"addresses":[],"key":null}}]})";
  backup.replace(backup.find(no_access), no_access.size(), access);

  NodeProcess other({"--overlay", "chord"});
  ASSERT_TRUE(other.start());
  EXPECT_THAT(other.run({"restore", other.folder.write("cut", backup.substr(0, backup.size() / 2))}),
              Fails(1, "cut short"));
  EXPECT_EQ(other.status().zones, 0U);
  EXPECT_THAT(other.run({"restore", other.folder.write("whole", backup)}), Prints("2 zones: 2 created"));
  EXPECT_EQ(other.ask("h2999.a.test", RrType::txt), R"("2999 of 1")");
  EXPECT_THAT(other.run({"backup", "-"}), Prints(access));

  const std::string before = contents_of(path);
  node.stop();
  EXPECT_THAT(node.run({"backup", path}), Fails(1, "no node is running"));
  EXPECT_EQ(contents_of(path), before);
}

TEST_F(Zones, ResolveThroughGlibc) {
  TRIHOP_REQUIRE_PROGRAM("ip");
  TRIHOP_REQUIRE_NAMESPACES();
  NodeProcess isolated({"--zone", "examples/example.com.zone"});
  isolated.dns = loopback(53);
  isolated.wrapper = in_namespaces(
      fmt::format("ip link set lo up; mount --bind '{}' /etc/resolv.conf; mount --bind '{}' /etc/nsswitch.conf",
                  isolated.folder.write("resolv.conf", "nameserver 127.0.0.1\nsearch example.com\n"),
                  isolated.folder.write("nsswitch.conf", "hosts: dns\n")));
  ASSERT_TRUE(isolated.start());
  EXPECT_THAT(isolated.run_beside({"getent", "hosts", "mail"}),
              AllOf(Prints("192.0.2.25"), Prints("mail.example.com")));
  EXPECT_THAT(isolated.run_beside({"getent", "hosts", "www.example.com"}), Prints("2001:db8::10"));
  EXPECT_THAT(isolated.run_beside({"getent", "hosts", "pr-7.preview.example.com"}), Prints("192.0.2.80"));
  EXPECT_EQ(isolated.run_beside({"getent", "hosts", "missing.example.com"}).status, 2);
}

}  // namespace
}  // namespace trihop::testing
