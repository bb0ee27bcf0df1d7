#include "resolver/transport/rate_limiter.h"

#include "tests/support/dns_text.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using Verdict = RateLimiter::Verdict;

wire::Bytes response_with(const std::string& question, const std::string& record) {
  wire::Message response = testing::query_of(question).response();
  const wire::Record parsed = wire::parse_record(record).value();
  (parsed.type == wire::RrType::a ? response.answers : response.authority).push_back(parsed);
  return response.to_wire();
}

wire::Bytes address_response(int host) {
  return response_with(fmt::format("h{}.example A +edns", host), fmt::format("h{}.example A 10.0.0.1", host));
}

class RateLimiterTest : public ::testing::Test {
 protected:
  Verdict judge(const std::string& client, const wire::Bytes& response, uint64_t wildcard_zone = 0) {
    return limiter.judge(dht::Address::parse(client, 53).value(), response, wildcard_zone, now);
  }

  /// How many of a hundred responses are sent whole.
  static int sent_of_100(const std::function<Verdict(int)>& judge_one) {
    int sent = 0;
    for (int number = 0; number < 100; ++number) {
      sent += judge_one(number) == Verdict::send ? 1 : 0;
    }
    return sent;
  }

  RateLimiter limiter{{.responses_per_second = 10, .slip = 2}, 1};
  dht::Instant now;
};

TEST_F(RateLimiterTest, PastTheLimitEverySecondResponseSlipsUntilTheNextSecond) {
  std::map<Verdict, int> verdicts;
  for (int number = 0; number < 50; ++number) {
    ++verdicts[judge("192.0.2.1", address_response(1))];
  }
  EXPECT_EQ(verdicts, (std::map<Verdict, int>{{Verdict::send, 10}, {Verdict::slip, 20}, {Verdict::drop, 20}}));
  now += std::chrono::seconds(1);
  EXPECT_EQ(judge("192.0.2.1", address_response(1)), Verdict::send);
}

TEST_F(RateLimiterTest, ANetworkSharesOneAllowanceAndLoopbackNeedsNone) {
  const wire::Bytes same = address_response(1);
  EXPECT_EQ(sent_of_100([&](int n) { return judge(fmt::format("192.0.2.{}", n), same); }), 10);
  EXPECT_EQ(sent_of_100([&](int n) { return judge(fmt::format("2001:db8:0:{}::1", n), same); }), 10);
  EXPECT_EQ(sent_of_100([&](int n) { return judge(fmt::format("10.0.{}.1", n), same); }), 100);
  EXPECT_EQ(sent_of_100([&](int) { return judge("127.0.0.1", same); }), 100);
  EXPECT_EQ(sent_of_100([&](int) { return judge("::1", same); }), 100);
}

TEST_F(RateLimiterTest, RandomNamesDoNotEscapeTheLimit) {
  EXPECT_EQ(sent_of_100([&](int n) { return judge("192.0.2.1", address_response(n)); }), 100);
  EXPECT_EQ(sent_of_100([&](int n) { return judge("192.0.2.1", address_response(n), 42); }), 10);
  EXPECT_EQ(sent_of_100([&](int n) {
              return judge("192.0.2.1", response_with(fmt::format("x{}.example A", n), "example SOA a b 1 1 1 1 1"));
            }),
            10);
}

TEST(Slip, KeepsOnlyTheQuestionAndTheOptRecord) {
  wire::Bytes response = address_response(1);
  response.resize(truncate_in_place(response));
  wire::Message expected = testing::query_of("h1.example A +edns").response();
  expected.header.tc = true;
  EXPECT_EQ(response, expected.to_wire());
}

}  // namespace
}  // namespace trihop::resolver
