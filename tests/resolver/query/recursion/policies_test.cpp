#include "tests/resolver/query/recursion/site.h"
#include "tests/support/label_policy.h"

namespace trihop::resolver {
namespace {

TEST_F(Site, APolicyReachesANameBehindACachedAlias) {
  const trihop::testing::LabelPolicy blocked("ads", {wire::Rcode::nxdomain});
  start(1);
  servers_[first].respond = [](const wire::Message&, wire::Message& response) {
    response.answers = records({"shop.test. 300 CNAME ads.test.", "ads.test. 300 A 192.0.2.9"});
  };
  ASSERT_EQ(resolve(0, "shop.test").answers.size(), 2U);
  ASSERT_TRUE(ask_warm(0, query("shop.test")));

  cluster_.node(0).serving().policies.add(Stage::blocklists, blocked);
  EXPECT_FALSE(ask_warm(0, query("shop.test")));
  const wire::Message response = resolve(0, "shop.test");
  EXPECT_EQ(response.header.rcode, wire::Rcode::nxdomain);
  EXPECT_EQ(response.answers.size(), 1U);
  EXPECT_EQ(upstream_queries(), 1U);
}

}  // namespace
}  // namespace trihop::resolver
