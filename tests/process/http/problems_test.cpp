#include "resolver/node/problem_kinds.h"
#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

/// The kind of each problem, joined by spaces.
std::string kinds_in(const json& status) {
  std::string kinds;
  for (const json& problem : status.at("problems")) {
    kinds += (kinds.empty() ? "" : " ") + problem.at("kind").get<std::string>();
  }
  return kinds;
}

json status_at(const NodeProcess& node) {
  return json::parse(node.run({"status", "--json"}).out);
}

bool comes_to_have(const NodeProcess& node, const std::string& kinds) {
  return eventually([&] { return kinds_in(status_at(node)) == kinds; });
}

TEST(Trouble, EveryKindIsInTheManual) {
  const std::string manual = contents_of("docs/monitoring.md");
  for (const resolver::ProblemKind& kind : resolver::all_problem_kinds) {
    EXPECT_NE(manual.find(fmt::format("\n| `{}` |", kind.name)), std::string::npos) << kind.name;
  }
}

TEST(Trouble, AtOneNodeShowsInTheStatusAndMetricsOfAnother) {
  ProcessCluster cluster;
  WebClient web{give_http(cluster.add())};
  ASSERT_TRUE(cluster[0].start() && cluster.grow(1));
  const auto comes_to_scrape = [&web](const std::string& line) {
    return eventually([&] { return web.fetch("/metrics").body.find("\n" + line + "\n") != std::string::npos; });
  };
  EXPECT_EQ(status_at(cluster[0]).at("problems"), json::array());
  EXPECT_TRUE(comes_to_scrape(R"(trihop_problems{kind="zone_file_not_loaded"} 0)"));

  NodeProcess& faulty = cluster.add();
  faulty.flags = faulty.flags + Arguments{"--zone", "secret.test=" + faulty.folder.write("\x1b[2J", "@ A x\n")};
  ASSERT_TRUE(faulty.start() && cluster.settles());
  const json status = status_at(cluster[0]);
  EXPECT_EQ(kinds_in(status), "zone_file_not_loaded");
  EXPECT_EQ(status.at("problems"), status_at(faulty).at("problems"));
  EXPECT_THAT(cluster[1].run({"status"}), Prints(R"(\x1b[2J at )" + to_string(faulty.peer)));
  EXPECT_TRUE(comes_to_scrape(R"(trihop_problems{kind="zone_file_not_loaded"} 1)"));
  EXPECT_TRUE(comes_to_scrape("trihop_cluster_level " + status.at("level").dump()));
  for (const json& member : status.at("members")) {
    EXPECT_THAT(run_trihop({"--version"}), Prints(member.at("release").get<std::string>()));
  }

  cluster[1].stop();
  ASSERT_TRUE(comes_to_have(cluster[0], "member_down zone_file_not_loaded"));
  web.token = add_token(cluster[0], {"tenant", "--zone", "a.test"});
  EXPECT_EQ(kinds_in(web.get("/status").data()), "member_down");
  EXPECT_EQ(kinds_in(web.get("/nodes").data()), "member_down");

  faulty.folder.write("\x1b[2J", numbered_zone("secret.test", 1));
  faulty.process->signal(SIGHUP);
  EXPECT_TRUE(comes_to_have(cluster[0], "member_down"));
}

TEST(Trouble, WithOneZoneIsKeptFromTheTokenOfAnother) {
  ProcessCluster cluster({"--replicas", "1", "--repair-after", "1"});
  const dht::Address http = give_http(cluster.add());
  ASSERT_TRUE(cluster[0].start() && cluster.grow(2));
  ASSERT_TRUE(cluster[0].import(numbered_zone("a.test", 1, 20'000)));
  const WebClient owner{http, add_token(cluster[0], {"owner", "--zone", "a.test"})};
  const WebClient other{http, add_token(cluster[0], {"other", "--zone", "b.test"})};
  ASSERT_TRUE(cluster.settles());
  cluster[2].stop();
  ASSERT_TRUE(comes_to_have(cluster[0], "member_down zone_damaged"));
  EXPECT_EQ(kinds_in(owner.get("/status").data()), "member_down zone_damaged");
  EXPECT_EQ(other.get("/status").body.find("a.test"), std::string::npos);
}

TEST(Trouble, AQueryLogThatCannotBeReopenedIsAProblem) {
  NodeProcess node;
  const std::string logs = node.folder / "logs";
  std::filesystem::create_directory(logs);
  node.flags = {"--query-log", logs + "/queries"};
  ASSERT_TRUE(node.start());
  std::filesystem::remove_all(logs);
  node.process->signal(SIGHUP);
  EXPECT_TRUE(comes_to_have(node, "query_log_failing"));
  std::filesystem::create_directory(logs);
  node.process->signal(SIGHUP);
  EXPECT_TRUE(comes_to_have(node, ""));
}

}  // namespace
}  // namespace trihop::testing
