#include <gmock/gmock.h>

#include <thread>

#include "resolver/admin/observe/hot_names.h"
#include "resolver/transport/name_sampler.h"

namespace trihop::resolver::observe {
namespace {

using namespace std::chrono_literals;

wire::Name numbered_name(size_t number) {
  return wire::Name::from_text(fmt::format("{:x>{}}.example", number, 1 + number % 60)).value();
}

TEST(NameRing, RefusesWhatDoesNotFitAndLosesNothingElse) {
  constexpr size_t names = 5000;
  NameRing<size_t> ring(1024);
  size_t pushed = 0;
  while (ring.push(pushed, numbered_name(pushed))) {
    ++pushed;
  }
  EXPECT_EQ(pushed, 29);
  std::thread producer([&] {
    for (; pushed < names; ++pushed) {
      while (!ring.push(pushed, numbered_name(pushed))) {
        std::this_thread::sleep_for(10us);
      }
    }
  });
  for (size_t taken = 0; taken < names; std::this_thread::sleep_for(10us)) {
    ring.drain([&taken](size_t number, wire::NameView name) {
      EXPECT_EQ(number, taken++);
      EXPECT_TRUE(name == numbered_name(number).view());
    });
  }
  producer.join();
}

class NameSamplerTest : public ::testing::Test {
 protected:
  /// An empty text stands for a packet with no question.
  void set_batch(const std::vector<std::string>& texts) {
    names_.clear();
    names_.reserve(texts.size());
    batch_ = std::vector<QuerySlot>(texts.size());
    for (size_t place = 0; place < texts.size(); ++place) {
      batch_[place].outcome = QuerySlot::Outcome::answered;
      if (!texts[place].empty()) {
        batch_[place].request.query.name = names_.emplace_back(wire::Name::from_text(texts[place]).value());
        batch_[place].request.query.question_end += 5;
      }
    }
  }

  void ask_for(dht::Duration span, dht::Duration gap) {
    for (const dht::Instant end = now_ + span; now_ < end; now_ += gap) {
      sampler_.note(batch_, now_);
    }
  }

  std::map<std::string, uint64_t> drain() {
    std::map<std::string, uint64_t> counts;
    samples_ = 0;
    sampler_.drain([&](wire::NameView name, uint64_t queries) {
      counts[name.to_text()] += queries;
      ++samples_;
    });
    return counts;
  }

  NameSampler sampler_;
  dht::Instant now_{1h};
  std::vector<wire::Name> names_;
  std::vector<QuerySlot> batch_;
  size_t samples_ = 0;
};

TEST_F(NameSamplerTest, CountsExactlyWhileQueriesAreFew) {
  using ::testing::Pair;
  set_batch({"WWW.example", "", "www.example", "mail.example"});
  ask_for(1s, 10ms);
  EXPECT_THAT(drain(), ::testing::ElementsAre(Pair("mail.example.", 100), Pair("www.example.", 200)));
  EXPECT_THAT(drain(), ::testing::IsEmpty());
}

TEST_F(NameSamplerTest, EstimatesAFloodFromFewSamplesAndThenRecovers) {
  set_batch({"rare", "hot", "hot", "hot"});
  ask_for(1s, 13us);
  std::map<std::string, uint64_t> counts = drain();
  EXPECT_LE(samples_, 1s / NameSampler::interval + NameSampler::burst + 1);
  EXPECT_EQ(counts["hot."] + counts["rare."], 4 * 76'924);
  EXPECT_NEAR(counts["rare."], 76'924, 12'000);

  now_ += 100ms;
  set_batch({"after"});
  ask_for(1ms, 1ms);
  EXPECT_THAT(drain(), ::testing::ElementsAre(::testing::Pair("after.", 1)));
}

TEST(HotNames, FindsThePopularAmongCountlessOthersInBoundedMemory) {
  HotNames names;
  size_t next_unique = 100;
  for (int second = 0; second < 30; ++second) {
    names.add(numbered_name(1), 10);
    names.add(numbered_name(2), 200);
    for (size_t count = 0; count < 600; ++count) {
      names.add(numbered_name(next_unique++), 1);
    }
    names.end_period(1s);
  }
  ASSERT_EQ(names.ranking().size(), HotNames::capacity);
  EXPECT_EQ(names.ranking()[0].name, numbered_name(2));
  EXPECT_NEAR(names.ranking()[0].queries_per_second, 200, 2);
  EXPECT_NEAR(names.ranking()[1].queries_per_second, 10, 0.1);
}

TEST(HotNames, ANameCoolsAndIsForgotten) {
  HotNames names;
  names.add(numbered_name(1), 100);
  names.end_period(1s);
  const double rate = names.ranking().at(0).queries_per_second;
  names.end_period(HotNames::half_life);
  EXPECT_DOUBLE_EQ(names.ranking().at(0).queries_per_second, rate / 2);
  names.end_period(1min);
  EXPECT_TRUE(names.ranking().empty());
}

}  // namespace
}  // namespace trihop::resolver::observe
