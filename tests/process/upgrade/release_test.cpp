// Opens what release 0.1.0 wrote. The script data/0.1.0/make says what that holds.

#include <nlohmann/json.hpp>

#include "tests/process/updates/keyed_node.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

/// Tests run in the project's root.
std::string released(std::string_view file) {
  return fmt::format("tests/process/upgrade/data/0.1.0/{}", file);
}

class FirstRelease : public ::testing::Test {
 protected:
  void SetUp() override {
    TRIHOP_REQUIRE_PROGRAM("curl");
    TRIHOP_REQUIRE_PROGRAM("nsupdate");
    node_.flags = {"--http", to_string(http_)};
  }

  nlohmann::json json_of(const Arguments& command) const {
    return nlohmann::json::parse(node_.run(command + Arguments{"--json"}).out);
  }

  void expect_records() const {
    EXPECT_EQ(node_.ask("www.shop.test"), "192.0.2.2");
    EXPECT_EQ(node_.ask("shop.test", RrType::mx), "10 www.shop.test.");
    EXPECT_EQ(node_.ask("till.dyn.shop.test", RrType::txt), "\"open\"");
    EXPECT_EQ(node_.ask("mistake.shop.test"), "NXDOMAIN");
    EXPECT_EQ(node_.ask("www.watched.test"), "192.0.2.1");
    EXPECT_EQ(node_.ask("added.watched.test", RrType::txt), "\"by an update\"");
    for (int number = 0; number < 300; ++number) {
      ASSERT_EQ(node_.ask(fmt::format("h{}.wide.test", number), RrType::txt), fmt::format("\"{:0200}\"", number));
    }
    EXPECT_EQ(node_.ask("h300.wide.test"), "NXDOMAIN");
    EXPECT_EQ(node_.status().zones, 3);
  }

  void expect_access() const {
    EXPECT_THAT(node_.run({"key", "show", "robot"}),
                AllOf(Prints("hmac-sha256"), Prints("YSBzZWNyZXQgdGhhdCBndWFyZHMgbm90aGluZy4uLi4=")));
    EXPECT_THAT(node_.run({"zone", "show", "shop.test"}),
                AllOf(Prints("key robot. for TXT at *.dyn.shop.test."), Prints("Transfers  key robot."),
                      Prints("from 192.0.2.0/24")));
    EXPECT_EQ(http_status("GET", "shop.test"), "200");
    EXPECT_EQ(http_status("GET", "wide.test"), "403");
    EXPECT_EQ(http_status("DELETE", "shop.test"), "403");
  }

  void expect_old_versions() const {
    const auto version = [this](const char* number) { return node_.run({"export", "shop.test", "--version", number}); };
    EXPECT_THAT(version("1"), AllOf(Prints("192.0.2.1\n"), Not(Prints("MX"))));
    EXPECT_THAT(version("2"), AllOf(Prints("192.0.2.2\n"), Not(Prints("mistake"))));
    EXPECT_THAT(version("3"), Prints("192.0.2.66"));
    EXPECT_THAT(version("4"), AllOf(Prints("MX"), Not(Prints("mistake"))));
  }

  std::string http_status(const std::string& method, const std::string& zone) const {
    const std::string token = contents_of(released("token"));
    return run({"curl", "--silent", "--noproxy", "*", "--output", "/dev/null", "--write-out", "%{http_code}",
                "--request", method, "--header", "Authorization: Bearer " + token.substr(0, token.find('\n')),
                fmt::format("http://{}/api/v1/zones/{}", to_string(http_), zone)})
        .out;
  }

  Outcome add_with_key(std::string_view record) const {
    const std::string key_file = node_.folder.write("robot.key", node_.run({"key", "show", "robot"}).out);
    return nsupdate(node_.dns, key_file, fmt::format("zone shop.test\nupdate add {}", record));
  }

  NodeProcess node_;
  const dht::Address http_ = loopback(free_port());
};

TEST_F(FirstRelease, ItsDataFolderOpensRisesALevelAndOpensAgain) {
  ASSERT_THAT(run({"tar", "-xzf", released("data.tar.gz"), "--no-same-owner", "-C", node_.folder.path()}), Succeeds());
  node_.flags = node_.flags + Arguments{"--zone", released("watched.zone")};
  ASSERT_TRUE(node_.start());
  expect_records();
  expect_access();
  expect_old_versions();
  const nlohmann::json history = json_of({"zone", "history", "shop.test"});
  std::vector<std::string> causes;
  for (const nlohmann::json& version : history.at("versions")) {
    causes.push_back(version.at("cause"));
  }
  EXPECT_THAT(causes, ElementsAre("update", "rollback", "update", "import", "import"));
  // The file is known to be unchanged, so no import of it is tried.
  EXPECT_THAT(node_.log(), Not(HasSubstr("--discard-updates")));

  ASSERT_TRUE(eventually([this] { return json_of({"status"}).at("level") == 2; }));
  EXPECT_THAT(add_with_key("door.dyn.shop.test 60 TXT shut"), Succeeds());
  EXPECT_FALSE(add_with_key("door.shop.test 60 TXT shut"));
  EXPECT_THAT(node_.run({"record", "add", "wide.test", "new", "A", "192.0.2.9"}), Succeeds());

  node_.stop();
  ASSERT_TRUE(node_.start());
  EXPECT_EQ(json_of({"status"}).at("level"), 2);
  expect_records();
  expect_access();
  expect_old_versions();
  EXPECT_EQ(node_.ask("door.dyn.shop.test", RrType::txt), "\"shut\"");
  EXPECT_EQ(node_.ask("new.wide.test"), "192.0.2.9");
}

TEST_F(FirstRelease, ItsBackupIsRestoredIntoANewNode) {
  ASSERT_TRUE(node_.start());
  const std::string backup = node_.folder.write("backup", run({"gzip", "-dc", released("backup.gz")}).out);
  ASSERT_THAT(node_.run({"restore", backup, "--with-tokens"}), Succeeds());
  expect_records();
  expect_access();
  EXPECT_THAT(add_with_key("door.dyn.shop.test 60 TXT shut"), Succeeds());
  EXPECT_EQ(node_.ask("door.dyn.shop.test", RrType::txt), "\"shut\"");
}

}  // namespace
}  // namespace trihop::testing
