#include "resolver/admin/observe/cluster_news.h"

#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver::observe {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class ClusterNews : public ClusterTest {
 protected:
  std::vector<std::string> news_after(dht::Duration span) {
    run_for(span);
    const ClusterOutlook before = std::exchange(outlook_, ClusterOutlook::of(cluster_.node(0)));
    std::vector<std::string> lines;
    for (const News& news : news_between(before, outlook_)) {
      lines.push_back(news.text);
    }
    return lines;
  }

  ClusterOutlook outlook_;
};

TEST_F(ClusterNews, TellsOfEachChangeOnceAndOfNothingElse) {
  ASSERT_TRUE(cluster_.grow_to(3));
  const std::string second = to_string(cluster_.node(1).cluster().messenger().self().address);
  EXPECT_THAT(news_after(1s), ::testing::Contains(second + " has joined the cluster"));
  EXPECT_THAT(news_after(10s), IsEmpty());

  cluster_.host(1).crash();
  EXPECT_THAT(news_after(2s), IsEmpty());
  EXPECT_THAT(news_after(8s), ElementsAre(second + " is not answering"));
  cluster_.host(2).crash();
  EXPECT_THAT(news_after(10s), ElementsAre(HasSubstr("is not answering"), HasSubstr("refuses writes")));
  EXPECT_THAT(news_after(10s), IsEmpty());

  cluster_.host(1).start();
  EXPECT_THAT(news_after(5s), ElementsAre(second + " answers again", "most keepers are within reach again"));
}

TEST(DamageNews, ManyZonesShareALine) {
  ClusterOutlook harmed;
  for (const char* apex : {"a.test", "b.test", "c.test"}) {
    harmed.damaged.insert(wire::Name::from_text(apex).value());
  }
  const std::vector<News> news = news_between({}, harmed);
  ASSERT_EQ(news.size(), 1);
  EXPECT_EQ(news[0].level, dht::log::Level::error);
  EXPECT_THAT(news[0].text, ::testing::EndsWith("can be found: a.test. and 2 more"));
  EXPECT_EQ(news_between(harmed, {}).at(0).text, "no longer damaged: a.test. and 2 more");
}

}  // namespace
}  // namespace trihop::resolver::observe
