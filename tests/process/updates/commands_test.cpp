#include "tests/process/updates/keyed_node.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

using UpdateCommands = KeyedNode;

TEST_F(UpdateCommands, RecordsAreAddedReplacedAndDeleted) {
  const auto record = [this](const char* verb, const Arguments& words) {
    return node_.run(Arguments{"record", verb, "example.test"} + words);
  };
  EXPECT_THAT(record("add", {"mail", "MX", "10", "www", "--ttl", "77"}), Prints("serial 2, 1 record added"));
  EXPECT_THAT(record("add", {"mail.example.test", "MX", "20 mx.example.net."}), Prints("1 record added, 0 removed"));
  EXPECT_EQ(node_.ask("mail.example.test", RrType::mx), "10 www.example.test., 20 mx.example.net.");
  EXPECT_THAT(record("delete", {"mail", "MX", "10", "www"}), Prints("1 removed"));
  EXPECT_THAT(record("delete", {"mail"}), Prints("1 removed"));
  EXPECT_THAT(record("delete", {"mail"}), Prints("unchanged: serial 5"));
  EXPECT_EQ(node_.ask("mail.example.test"), "NXDOMAIN");

  EXPECT_THAT(record("add", {"h0", "TXT", "v=DKIM1; p=" + std::string(250, 'a'), "--replace"}), Succeeds());
  EXPECT_EQ(node_.ask("h0.example.test", RrType::txt), fmt::format("\"v=DKIM1; p={:a<244}\" \"aaaaaa\"", ""));

  EXPECT_THAT(record("add", {"www", "CNAME", "h0"}), Fails(1, "a CNAME must stand alone"));
  EXPECT_THAT(record("add", {"www", "300", "A", "192.0.2.1"}), Fails(1, "--ttl"));
  EXPECT_THAT(record("add", {"www", "A", "192.0.2"}), Fails(1, "192.0.2"));
  EXPECT_THAT(record("add", {"www.example.net.", "A", "192.0.2.1"}), Fails(1, "outside the zone"));
  EXPECT_THAT(record("delete", {"@", "NS"}), Fails(1, "cannot do without"));
}

TEST_F(UpdateCommands, UpdatedRecordsOutlastAnImportAndARestartWithTheirFile) {
  NodeProcess node;
  node.flags = {"--zone", node.folder.write("example.test.zone", numbered_zone("example.test", 1))};
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.run({"record", "add", "example.test", "new", "A", "192.0.2.99"}), Succeeds());
  for (const unsigned serial : {1, 7}) {
    node.stop();
    node.folder.write("example.test.zone", numbered_zone("example.test", serial));
    ASSERT_TRUE(node.start());
    EXPECT_EQ(node.ask("new.example.test"), "192.0.2.99");
  }
  EXPECT_THAT(node.run({"import", node.flags[1]}), Fails(1, "--discard-updates"));
  EXPECT_THAT(node.run({"import", node.flags[1], "--discard-updates"}), Succeeds());
  EXPECT_EQ(node.ask("new.example.test"), "NXDOMAIN");
}

TEST_F(UpdateCommands, KeysAreKeptUntilReplacedOrDeleted) {
  EXPECT_THAT(node_.run({"key", "add", "robot"}), Fails(1, "--replace"));
  EXPECT_EQ(node_.run({"key", "show", "robot"}).out, contents_of(key_file_));
  EXPECT_NE(node_.run({"key", "add", "robot", "--replace"}).out, contents_of(key_file_));
  EXPECT_THAT(node_.run({"key", "import", key_file_, "--replace"}), Prints("robot"));

  ASSERT_THAT(set({"--update-key", "robot", "--transfer-key", "robot", "--notify-key", "robot"}), Succeeds());
  EXPECT_THAT(node_.run({"key", "list"}), AllOf(Prints("example.test"), Not(Prints("secret"))));
  EXPECT_THAT(node_.run({"key", "delete", "robot"}), Fails(1, "NOTIFY"));
  ASSERT_THAT(set({"--no-notify-key"}), Succeeds());
  EXPECT_THAT(node_.run({"key", "delete", "robot"}), Succeeds());
  EXPECT_THAT(node_.run({"zone", "show", "example.test"}), AllOf(Succeeds(), Not(Prints("robot"))));
  EXPECT_THAT(set({"--update-key", "robot"}), Fails(1, "there is no key robot"));
}

TEST_F(UpdateCommands, RulesAreGivenTakenAndRestored) {
  const std::string target = to_string(loopback(free_port()));
  ASSERT_THAT(set({"--update-key", "robot"}), Prints("any type at any name"));
  EXPECT_THAT(set({"--update-key", "robot", "--type", "TXT"}), AllOf(Prints("TXT at any"), Not(Prints("any type"))));
  const Outcome all = set({"--update-key", "robot", "--name", "*.dyn", "--also", "--transfer-key", "robot",
                           "--transfer-from", "192.0.2.0/24", "--notify", target});
  EXPECT_THAT(all.out, AllOf(HasSubstr("TXT at any"), HasSubstr("*.dyn.example.test."), HasSubstr(target)));

  const std::string backup = node_.folder / "backup";
  ASSERT_THAT(node_.run({"backup", backup}), Succeeds());
  EXPECT_THAT(set({"--no-transfer-from", "192.0.2.1"}), Fails(1, "no such rule"));
  EXPECT_THAT(set({"--no-update-key", "robot", "--no-transfer-key", "robot", "--no-transfer-from", "192.0.2.0/24",
                   "--no-notify", target}),
              AllOf(Succeeds(), Not(Prints("robot")), Not(Prints("192.0.2")), Not(Prints(target))));
  ASSERT_THAT(node_.run({"restore", backup}), Succeeds());
  EXPECT_EQ(node_.run({"zone", "show", "example.test"}).out, all.out);

  EXPECT_THAT(set({"--type", "TXT"}), Fails(2, "--update-key"));
  EXPECT_THAT(set({"--update-key", "robot", "--name", "example.net."}), Fails(1, "outside the zone"));
}

}  // namespace
}  // namespace trihop::testing
