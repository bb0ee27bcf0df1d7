#include "tests/process/http/web_client.h"
#include "tests/process/updates/keyed_node.h"

namespace trihop::testing {
namespace {

/// What Prometheus and a load balancer see of a node that is yet to be started.
struct Scraper {
  explicit Scraper(NodeProcess& node) : web{give_http(node)} {}

  std::string health() const {
    const WebReply reply = web.fetch("/healthz");
    return fmt::format("{} {}", reply.status, reply.body);
  }

  std::string metrics() const { return web.fetch("/metrics").body; }

  /// Throws if the series is missing.
  double value(const std::string& series) const {
    const std::string text = metrics();
    return std::stod(text.substr(text.find("\n" + series + " ")).substr(series.size() + 2));
  }

  WebClient web;
};

/// The words that follow `marker`, wherever it is in the text.
std::set<std::string> words_after(const std::string& marker, const std::string& text) {
  std::set<std::string> words;
  for (size_t found = text.find(marker); found != std::string::npos; found = text.find(marker, found + 1)) {
    const size_t start = found + marker.size();
    words.insert(text.substr(start, text.find_first_of(" \n`{[)", start) - start));
  }
  return words;
}

TEST(Monitoring, TheAlertRulesFireWhenTheyShould) {
  TRIHOP_REQUIRE_PROGRAM("promtool");
  EXPECT_THAT(run({"promtool", "check", "rules", "--lint-fatal", "examples/alerts.yml"}), Succeeds());
  const std::string cases = "tests/process/http/alerts_test.yml";
  EXPECT_THAT(run({"promtool", "test", "rules", cases}), Succeeds());
  EXPECT_EQ(words_after("- alert: ", contents_of("examples/alerts.yml")), words_after("- name: ", contents_of(cases)));
}

TEST(Monitoring, TheMetricsAreThoseOfTheManualAndOfTheAlertRules) {
  NodeProcess node;
  const Scraper scraper(node);
  ASSERT_TRUE(node.start());
  EXPECT_EQ(scraper.health(), "200 ok\n");
  const std::string metrics = scraper.metrics();
  const std::string manual = contents_of("docs/monitoring.md");
  for (const std::string prefix : {"trihop_", "process_"}) {
    EXPECT_EQ(words_after("# TYPE " + prefix, metrics), words_after("\n| `" + prefix, manual));
  }
  EXPECT_THAT(words_after("trihop_", contents_of("examples/alerts.yml")),
              ::testing::IsSubsetOf(words_after("\ntrihop_", metrics)));
  TRIHOP_REQUIRE_PROGRAM("promtool");
  EXPECT_THAT(run({"promtool", "check", "metrics"}, metrics), Succeeds());
}

TEST(Monitoring, ANodeThatIsStillJoiningIsNotHealthy) {
  ProcessCluster cluster({"--join", to_string(loopback(free_port()))});
  NodeProcess& node = cluster.add();
  const Scraper scraper(node);
  node.launch();
  EXPECT_TRUE(
      eventually([&] { return scraper.health() == "503 starting: opening the store and joining the cluster\n"; }));
  EXPECT_EQ(scraper.value("trihop_healthy"), 0);
}

TEST(Monitoring, CountsWhatClientsDo) {
  NodeProcess node;
  const Scraper scraper(node);
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.import(numbered_zone("example.test", 1, 3)), Succeeds());
  const std::string key = add_key(node, "robot");
  EXPECT_FALSE(nsupdate(node.dns, key, "add new.example.test 60 A 192.0.2.9"));
  ASSERT_THAT(node.run({"zone", "set", "example.test", "--transfer-from", "127.0.0.1"}), Succeeds());
  EXPECT_THAT(node.dig({"example.test", "AXFR"}), Prints("2 of 1"));
  EXPECT_EQ(node.ask("www.example.test"), "192.0.2.1");
  EXPECT_EQ(node.ask("none.example.test", wire::RrType::mx), "NXDOMAIN");
  EXPECT_EQ(node.ask("outside.test", wire::RrType{65280}), "REFUSED");
  const std::map<std::string, double> expected{{R"(trihop_queries_total{transport="udp"})", 4},
                                               {R"(trihop_queries_total{transport="tcp"})", 1},
                                               {R"(trihop_queries_by_type_total{type="MX"})", 1},
                                               {R"(trihop_queries_by_type_total{type="other"})", 1},
                                               {R"(trihop_responses_total{rcode="NOERROR"})", 2},
                                               {R"(trihop_responses_total{rcode="NXDOMAIN"})", 1},
                                               {R"(trihop_responses_total{rcode="REFUSED"})", 2},
                                               {R"(trihop_cache_hits_total{cache="blocks"})", 2},
                                               {R"(trihop_zone_requests_total{operation="transfer"})", 1},
                                               {R"(trihop_zone_requests_total{operation="update"})", 1},
                                               {R"(trihop_zone_request_failures_total{operation="transfer"})", 0},
                                               {R"(trihop_zone_request_failures_total{operation="update"})", 1},
                                               {"trihop_response_duration_seconds_count", 4},
                                               {"trihop_zones", 1}};
  const std::string metrics = scraper.metrics();
  for (const auto& [series, value] : expected) {
    EXPECT_THAT(metrics, ::testing::HasSubstr(fmt::format("\n{} {}\n", series, value)));
  }
}

TEST(Monitoring, AClusterIsSeenWholeAndLogsOnlyChanges) {
  ProcessCluster cluster({"--cache-mb", "0", "--replicas", "1", "--rate-limit", "0"});
  Scraper scraper(cluster.add());
  ASSERT_TRUE(cluster[0].start());
  ASSERT_TRUE(cluster.grow(2));
  ASSERT_THAT(cluster[0].import(numbered_zone("example.test", 1, 20'000)), Succeeds());
  for (int number = 0; number < 50; ++number) {
    EXPECT_EQ(cluster[0].ask(fmt::format("h{}.example.test", number)), "NOERROR");
  }
  EXPECT_EQ(scraper.value(R"(trihop_cache_misses_total{cache="blocks"})"), 50);
  EXPECT_GT(scraper.value("trihop_lookup_hops_count"), scraper.value(R"(trihop_lookup_hops_bucket{le="0"})"));
  EXPECT_EQ(scraper.value(R"(trihop_nodes{state="up"})"), 3);

  scraper.web.token = add_token(cluster[0], {"viewer", "--read-only"});
  json activity;
  ASSERT_TRUE(eventually([&] {
    cluster[1].ask("Hot.example.test");
    cluster[1].ask("hot.example.test");
    activity = scraper.web.get("/activity").data();
    return activity["cluster"]["hottest"][0]["name"] == "hot.example.test.";
  }));
  EXPECT_GT(activity["cluster"]["rcodes"]["NXDOMAIN"], 0);
  EXPECT_FALSE(activity["node"]["rcodes"].contains("NXDOMAIN"));
  const std::string last_news = "info: " + to_string(cluster[2].peer) + " has joined the cluster\n";
  EXPECT_TRUE(eventually([&] { return cluster[0].log().find(last_news) != std::string::npos; }));
  for (const NodeProcess& node : cluster) {
    EXPECT_THAT(node.log(),
                ::testing::MatchesRegex(
                    "([^\n]+ info: [^\n]*(answering on|are at|joined|keepers|made the call)[^\n]*\n){1,8}"));
  }

  cluster[2].stop();
  EXPECT_TRUE(eventually([&] { return scraper.value(R"(trihop_nodes{state="down"})") == 1; }));
  EXPECT_EQ(scraper.health(), "200 ok\n");
}

}  // namespace
}  // namespace trihop::testing
