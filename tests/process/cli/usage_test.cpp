#include <sstream>

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;

/// The commands that `trihop --help` lists.
std::vector<Arguments> listed_commands() {
  std::vector<Arguments> commands;
  std::istringstream help(run_trihop({"--help"}).out);
  for (std::string line; std::getline(help, line) && line != "Example:";) {
    if (line.starts_with("  ")) {
      std::istringstream words(line.substr(0, line.find("  ", 2)));
      commands.emplace_back(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
    }
  }
  return commands;
}

TEST(Usage, EveryCommandHasHelpWithAnExampleAndIsInTheManual) {
  const std::vector<Arguments> commands = listed_commands();
  const std::string manual = contents_of("docs/commands.md");
  EXPECT_GE(commands.size(), 19U);
  for (const Arguments& command : commands) {
    const std::string name = command[0] + (command.size() > 1 ? " " + command[1] : "");
    EXPECT_THAT(run_trihop(command + Arguments{"--help"}), AllOf(Prints("Example"), Prints("\n  trihop " + name)));
    EXPECT_THAT(run_trihop(command + Arguments{"--no-such-option"}), Fails(2, "unknown option"));
    EXPECT_NE(manual.find("`" + name), std::string::npos) << name;
  }
  EXPECT_THAT(run_trihop({"--version"}), Prints("trihop "));
}

TEST(Usage, AWrongCallExitsWithTwoAndSaysWhy) {
  const TempFolder folder;
  const Arguments serve = {"serve", "--data", folder / "data"};
  const std::vector<std::pair<Arguments, std::string>> cases = {
      {{}, "Usage:"},
      {{"improt"}, "Did you mean 'import'?"},
      {{"--verison"}, "Did you mean '--version'?"},
      {{"--data", "x", "status"}, "Options go after the command"},
      {{"zone", "lst"}, "Did you mean 'zone list'?"},
      {{"import"}, "FILE is missing"},
      {{"import", "a", "--origin"}, "--origin needs a value"},
      {{"import", "--origin", "example.", "a", "b"}, "give one file"},
      {{"export", "a", "b"}, "unexpected argument 'b'"},
      {{"export", "a..b"}, "ZONE: "},
      {serve + Arguments{"--lisen", "127.0.0.1:5300"}, "Did you mean '--listen'?"},
      {serve + Arguments{"--listen", "nowhere"}, "--listen: "},
      {serve + Arguments{"--threads", "0"}, "from 1 to"},
      {serve + Arguments{"--threads", "1", "--threads", "2"}, "only once"},
      {serve + Arguments{"--weight", "nan"}, "--weight: "},
      {serve + Arguments{"--capacity", "5X"}, "is not a size"},
      {serve + Arguments{"--log-level", "loud"}, "is not one of"},
      {serve + Arguments{"--overlay", "pastry"}, "choose one of"},
      {serve + Arguments{"--overlay", "fpn", "--chord-successors", "4"}, "not an option of the fpn overlay"},
      {serve + Arguments{"--cluster", "127.0.0.1:5400"}, "needs --secret-file"},
      {serve + Arguments{"--join", "127.0.0.1:5400"}, "needs --cluster"},
      {serve + Arguments{"--join", "localhost"}, "is not HOST:PORT"},
      {serve + Arguments{"--config", folder / "missing.toml"}, "missing.toml"},
      {serve + Arguments{"--config", folder.write("slip.toml", "cache_mb = 5\n")}, "Did you mean 'cache-mb'?"},
      {serve + Arguments{"--config", folder.write("bare.toml", "\noverlay = chord\n")}, "bare.toml:2: "},
      {serve + Arguments{"--config", folder.write("range.toml", "replicas = 0\n")}, "range.toml:1: --replicas: "},
      {serve + Arguments{"--config", folder.write("section.toml", "[server]\n")}, "there are no sections"},
      {serve + Arguments{"--tls-key", "key"}, "go together"},
  };
  for (const auto& [arguments, cause] : cases) {
    EXPECT_THAT(run_trihop(arguments), Fails(2, cause)) << ::testing::PrintToString(arguments);
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "data"));
}

TEST(Usage, ACommandWithoutItsNodeSaysHowToStartOne) {
  EXPECT_THAT(NodeProcess().run({"status"}), Fails(1, "Start one with `trihop serve`"));
}

TEST(Demo, ServesTheExampleZoneAndLeavesNothingBehind) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  const TempFolder logs;
  const TempFolder scratch;
  // Apart from the ports of other tests, since the demo takes several.
  const std::string first_port = std::to_string(7000 + free_port() % 300 * 10);
  tools::ChildProcess demo(
      {"env", "TMPDIR=" + scratch.path(), trihop_program(), "demo", "--nodes", "3", "--port", first_port},
      {.out = logs / "out", .errors = logs / "out"});
  ASSERT_TRUE(
      eventually([&] { return demo.exit_status() || contents_of(logs / "out").find("Ctrl-C") != std::string::npos; }));
  const std::string welcome = contents_of(logs / "out");
  const auto try_line = [&welcome](const std::string& start) {
    const std::size_t place = welcome.find(start);
    return run(
        {"sh", "-c", place == std::string::npos ? "false" : welcome.substr(place, welcome.find('\n', place) - place)});
  };
  EXPECT_THAT(try_line("dig @"), Prints("192.0.2.10")) << welcome;
  EXPECT_THAT(try_line(trihop_program() + " status"), Prints("3 of 3 nodes up"));
  EXPECT_THAT(try_line(trihop_program() + " trace"), Prints("Held by"));
  EXPECT_THAT(try_line("kill -9"), Succeeds());
  EXPECT_THAT(try_line("dig @"), Prints("192.0.2.10"));

  demo.signal(SIGINT);
  EXPECT_EQ(demo.wait(), 0);
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

}  // namespace
}  // namespace trihop::testing
