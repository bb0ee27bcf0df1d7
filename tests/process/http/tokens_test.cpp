#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

using Tokens = WebNode;

TEST_F(Tokens, AreListedReplacedAndDeletedByName) {
  EXPECT_THAT(web.token, ::testing::MatchesRegex("trihop_[0-9A-F]{64}"));
  EXPECT_THAT(node.run({"token", "add", "full"}), Fails(1, "--replace"));
  EXPECT_THAT(node.run({"token", "add", "two\nlines"}), Fails(1, "letters, digits"));
  EXPECT_THAT(node.run({"token", "delete", "absent"}), Fails(1, "no such token"));

  const WebClient successor{web.address, add_token(node, {"full", "--replace", "--read-only", "--zone", "a.test"})};
  EXPECT_THAT(web.get("/whoami"), Refuses(401, "no such token"));
  const json rights = {{"name", "full"}, {"read_only", true}, {"zone", "a.test."}};
  EXPECT_EQ(successor.get("/whoami").data(), rights);
  EXPECT_EQ(json::parse(node.run({"token", "list", "--json"}).out)["tokens"], json::array({rights}));
}

TEST_F(Tokens, OutlastACrashAndABackupAsDigestsAlone) {
  node.stop();
  for (const auto& file : std::filesystem::recursive_directory_iterator(node.data)) {
    EXPECT_TRUE(!file.is_regular_file() || contents_of(file.path()).find(web.token) == std::string::npos) << file;
  }
  ASSERT_TRUE(node.start());
  EXPECT_THAT(web.get("/whoami"), IsOk());

  const std::string backup = node.folder / "backup";
  ASSERT_THAT(node.run({"backup", backup}), Succeeds());
  EXPECT_THAT(contents_of(backup) + node.log(), Not(HasSubstr(web.token)));
  NodeProcess other;
  web.address = give_http(other);
  ASSERT_TRUE(other.start());
  EXPECT_THAT(web.get("/whoami"), Refuses(401, ""));
  EXPECT_THAT(other.run({"restore", backup}).errors, HasSubstr("--with-tokens"));
  EXPECT_THAT(web.get("/whoami"), Refuses(401, ""));
  ASSERT_THAT(other.run({"restore", "--with-tokens", backup}), Succeeds());
  EXPECT_THAT(web.get("/zones/a.test"), IsOk());
}

TEST(ClusterTokens, WorkAtEveryNodeEvenOneThatJoinsLater) {
  TRIHOP_REQUIRE_PROGRAM("curl");
  ProcessCluster cluster({"--overlay", "can"});
  ASSERT_TRUE(cluster.grow(1));
  const std::string token = add_token(cluster[0], {"full"});
  const WebClient web{give_http(cluster.add()), token};
  ASSERT_TRUE(cluster[1].start() && cluster.settles());
  ASSERT_THAT(web.call("POST", "/zones/a.test/import", numbered_zone("a.test", 1)), IsOk());
  EXPECT_EQ(cluster[0].ask("www.a.test"), "192.0.2.1");

  const json nodes = web.get("/nodes").data()["nodes"];
  ASSERT_EQ(nodes.size(), 2U);
  EXPECT_DOUBLE_EQ(nodes[0]["share"].get<double>() + nodes[1]["share"].get<double>(), 1);
  EXPECT_EQ(web.get("/trace?name=www.a.test").data()["point"].size(), nodes[0]["regions"][0]["from"].size());

  ASSERT_THAT(cluster[0].run({"token", "delete", "full"}), Succeeds());
  EXPECT_THAT(web.get("/status"), Refuses(401, "no such token"));
}

}  // namespace
}  // namespace trihop::testing
