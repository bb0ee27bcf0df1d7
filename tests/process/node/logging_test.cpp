#include <fcntl.h>
#include <sys/stat.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "dht/io/descriptor.h"
#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

bool comes_to_hold(const std::string& path, const std::string& text) {
  return eventually([&] { return contents_of(path).find(text) != std::string::npos; });
}

TEST(Logging, SaysWhoChangedWhatAndKeepsSecretsOut) {
  NodeProcess node;
  ASSERT_TRUE(node.start() && node.import(numbered_zone("a.test", 1)));
  const std::string secret = "c2VjcmV0c2VjcmV0";
  const std::string key_file =
      node.folder.write("key", "key robot { algorithm hmac-sha256; secret \"" + secret + "\"; };");
  ASSERT_TRUE(node.run({"key", "import", key_file}) && node.run({"zone", "set", "a.test", "--update-key", "robot"}));
  ASSERT_TRUE(node.run({"backup", node.folder / "backup"}) && node.run({"restore", node.folder / "backup"}));
  ASSERT_TRUE(node.run({"key", "list"}) && node.run({"zone", "delete", "a.test"}));
  EXPECT_FALSE(node.run({"token", "delete", "absent"}));
  const std::string user = run({"id", "-un"}).out;
  const std::string call = fmt::format("the user {} made the call ", user.substr(0, user.find('\n')));
  EXPECT_THAT(node.log(),
              AllOf(HasSubstr(call + "key.import"), ContainsRegex(call + "zone.set .*robot"),
                    HasSubstr(call + "zone.delete on a.test."), ContainsRegex(call + "token.delete .*which failed"),
                    Not(HasSubstr("key.list")), Not(HasSubstr(secret))));
}

TEST(QueryLogging, WritesEachKindOfResponseAndStartsAnewOnHangUp) {
  NodeProcess node;
  const std::string path = node.folder / "queries";
  node.flags = {"--query-log", path, "--cache-mb", "0"};
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.import(numbered_zone("example.test", 1, 3000)), Succeeds());
  ASSERT_THAT(node.run({"zone", "set", "example.test", "--transfer-from", "127.0.0.1"}), Succeeds());
  EXPECT_EQ(node.ask("www.example.test"), "192.0.2.1");
  EXPECT_THAT(node.dig({"+edns=1", "+noednsnegotiation", "example.test", "SOA"}), Prints("BADVERS"));
  EXPECT_THAT(node.dig({"example.test", "AXFR"}), Prints("2999 of 1"));
  ASSERT_TRUE(comes_to_hold(path, " tcp QUERY example.test. IN AXFR NOERROR 0\n"));
  EXPECT_THAT(contents_of(path), ContainsRegex("Z 127.0.0.1:[0-9]+ udp QUERY www.example.test. IN A NOERROR [0-9]+\n"));
  EXPECT_THAT(contents_of(path), HasSubstr("example.test. IN SOA BADVERS"));

  std::filesystem::rename(path, path + ".1");
  node.process->signal(SIGHUP);
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(path); }));
  EXPECT_EQ(node.ask("last.example.test"), "NXDOMAIN");
  EXPECT_EQ(node.stop(SIGTERM), 0);
  EXPECT_THAT(contents_of(path), HasSubstr("last.example.test. IN A NXDOMAIN"));
  EXPECT_THAT(contents_of(path + ".1"), Not(HasSubstr("last")));
}

TEST(QueryLogging, APipeThatNobodyReadsHoldsUpNeitherAnswersNorAStop) {
  NodeProcess node({"--query-log", "-", "--rate-limit", "0"});
  const std::string pipe = node.folder / "pipe";
  ASSERT_EQ(::mkfifo(pipe.c_str(), 0600), 0);
  const dht::Descriptor idle_reader(::open(pipe.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  node.wrapper = {"sh", "-c", R"(exec "$@" > "$0")", pipe};
  ASSERT_TRUE(node.start());
  // More than the pipe and the ring hold together.
  const std::string long_name = fmt::format("{0}.{0}.{0}.{0}", std::string(60, 'x'));
  for (int query = 0; query < 5000; ++query) {
    ASSERT_EQ(node.ask(long_name), "REFUSED");
  }
  node.process->signal(SIGHUP);
  node.process->signal(SIGTERM);
  ASSERT_TRUE(eventually([&] { return !node.is_running(); }, std::chrono::seconds(10)));
  EXPECT_EQ(node.process->wait(), 0);
}

TEST(QueryLogging, APathThatCannotBeWrittenStopsTheStart) {
  NodeProcess node;
  node.flags = {"--query-log", node.folder / "missing/queries"};
  EXPECT_FALSE(node.start());
  EXPECT_THAT(node.log(), HasSubstr("--query-log: cannot write to " + node.folder.path()));
}

TEST(Logging, EveryLineIsJsonWhenAsked) {
  NodeProcess node;
  node.flags = {"--log-format", "json",
                "--log-level",  "debug",
                "--query-log",  "-",
                "--zone",       node.folder.write("good.zone", numbered_zone("example.test", 1)),
                "--zone",       node.folder.write("bad \"\n\xff\u00e9.zone", "$ORIGIN bad.\n@ 1 A \"\\\x01\xff\"\n")};
  ASSERT_TRUE(node.start());
  EXPECT_EQ(node.ask(R"(\"\010\\.example.test)"), "NXDOMAIN");
  EXPECT_EQ(node.stop(SIGTERM), 0);
  std::set<std::string> levels_and_names;
  std::istringstream lines(node.log());
  for (std::string line; std::getline(lines, line);) {
    const auto json = nlohmann::json::parse(line, nullptr, false);
    ASSERT_TRUE(json.is_object() && json.contains("time")) << line;
    levels_and_names.insert(json.value("level", json.value("name", "")));
  }
  EXPECT_THAT(levels_and_names, ::testing::IsSupersetOf({"info", "error", R"(\"\010\\.example.test.)"}));
  EXPECT_THAT(node.log(), HasSubstr(R"(bad \"\n\ufffd\u00e9.zone)"));
}

}  // namespace
}  // namespace trihop::testing
