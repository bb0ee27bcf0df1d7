#include "dht/net/messenger.h"

#include <gtest/gtest.h>

#include "dht/sim/fabric.h"

namespace trihop::dht {
namespace {

struct Halve {
  static constexpr MessageType type = message_type(Family::reports, 200);
  using Reply = int;

  int number = 0;

  static auto fields(auto& self) { return std::tie(self.number); }
};

class MessengerTest : public testing::Test {
 protected:
  MessengerTest() { service_.serve(this, &MessengerTest::halve); }

  Task<Result<int>> halve(Peer /*from*/, Halve request) {
    co_await simulator_.sleep(1ms);
    if (request.number % 2 != 0) {
      co_return failure("{} is odd", request.number);
    }
    co_return request.number / 2;
  }

  Result<int> ask(Messenger& from, const Peer& to, int number) {
    const Halve request{number};
    return simulator_.finish(from.call(to, request, 1s)).value();
  }

  sim::Simulator simulator_{1};
  sim::Fabric fabric_{simulator_};
  sim::Fabric::Port client_port_{fabric_};
  sim::Fabric::Port server_port_{fabric_};
  Messenger client_{simulator_, client_port_, {NodeId{1}, client_port_.address()}, 0};
  Messenger server_{simulator_, server_port_, {NodeId{2}, server_port_.address()}, 0};
  Service service_{server_};
};

TEST_F(MessengerTest, CarriesRepliesAndErrors) {
  EXPECT_EQ(ask(client_, server_.self(), 8).value(), 4);
  EXPECT_EQ(ask(client_, server_.self(), 7).error(), "7 is odd");
}

struct Echo {
  static constexpr MessageType type = message_type(Family::reports, 201);
  using Reply = Done;
};

TEST_F(MessengerTest, OnlyAnImmediateReplyMeasuresTheRoundTrip) {
  ASSERT_TRUE(ask(client_, server_.self(), 8));
  EXPECT_EQ(client_.health().round_trip(NodeId{2}), std::nullopt);
  service_.answer<Echo>([](const Peer&, Echo) { return Done(); });
  const Echo echo;
  ASSERT_TRUE(simulator_.finish(client_.call(server_.self(), echo, 1s)).value());
  EXPECT_EQ(client_.health().round_trip(NodeId{2}), 2ms);
}

TEST_F(MessengerTest, ACallToItselfStaysOffTheNetwork) {
  EXPECT_EQ(ask(server_, server_.self(), 8).value(), 4);
  EXPECT_EQ(fabric_.frames_carried(), 0U);
}

TEST_F(MessengerTest, ASilentPeerIsSuspectUntilItIsHeard) {
  server_port_.set_unplugged(true);
  EXPECT_FALSE(ask(client_, server_.self(), 8));
  EXPECT_TRUE(client_.health().is_suspect(NodeId{2}));
  server_port_.set_unplugged(false);
  EXPECT_TRUE(ask(client_, server_.self(), 8));
  EXPECT_FALSE(client_.health().is_suspect(NodeId{2}));
}

TEST_F(MessengerTest, ADeadProcessFailsCallsBeforeTheirTimeOut) {
  server_port_.attach(nullptr);
  const Instant start = simulator_.now();
  EXPECT_FALSE(ask(client_, server_.self(), 8));
  EXPECT_EQ(simulator_.now() - start, 2ms);
}

TEST_F(MessengerTest, ANewNodeAtAnOldAddressDoesNotAnswerForTheOldOne) {
  EXPECT_FALSE(ask(client_, {NodeId{3}, server_port_.address()}, 8));
  EXPECT_TRUE(ask(client_, {NodeId{}, server_port_.address()}, 8));
}

}  // namespace
}  // namespace trihop::dht
