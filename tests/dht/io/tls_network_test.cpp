#include "dht/io/tls/tls_network.h"

#include <gmock/gmock.h>

#include "dht/runtime/random.h"
#include "tests/support/free_port.h"

namespace trihop::dht {
namespace {

using ::testing::ElementsAre;

struct TestPeer : Network::Receiver {
  TestPeer(EventLoop& loop, TlsNetwork::Options options) {
    address = options.address = options.address ? options.address : testing::loopback(testing::free_port());
    options.secret = options.secret.empty() ? "the usual secret" : options.secret;
    network = TlsNetwork::open(loop, options).value();
    network->attach(this);
  }

  void on_frame(ByteView frame) override { frames.emplace_back(frame.begin(), frame.end()); }
  void on_unreachable(const Address& /*address*/, Unreachable why) override { losses.push_back(why); }

  Address address;
  std::vector<Bytes> frames;
  std::vector<Unreachable> losses;
  std::unique_ptr<TlsNetwork> network;
};

class TlsNetworkTest : public ::testing::Test {
 protected:
  bool run_until(const std::function<bool()>& condition, Duration limit = 10s) {
    const Instant deadline = loop.now() + limit;
    while (!condition() && loop.now() < deadline) {
      const Timer pause = loop.after(1ms, [this] { loop.stop(); });
      loop.run();
    }
    return condition();
  }

  /// Whether a frame arrives, with no loss reported.
  bool reaches(TestPeer& from, TestPeer& to) {
    from.losses.clear();
    to.frames.clear();
    from.network->send(to.address, Lane::urgent, {42});
    return run_until([&] { return !to.frames.empty() || !from.losses.empty(); }) && from.losses.empty();
  }

  static Task<bool> is_closed_after_sending(Socket& socket, Bytes bytes) {
    co_await socket.connected();
    co_await socket.write_all(bytes);
    // More than any TLS alert.
    Bytes reply(8);
    co_return !co_await socket.read_exactly(reply);
  }

  EventLoop loop;
  TestPeer alice{loop, {}};
  TestPeer bob{loop, {}};
};

TEST_F(TlsNetworkTest, DeliversFramesOfEverySizeInOrder) {
  SeededRandom random(1);
  std::vector<Bytes> sent;
  for (const std::size_t size : {0, 1, 16380, 16381, 70000, 3, 1 << 20, 5}) {
    random.fill(sent.emplace_back(size));
    alice.network->send(bob.address, Lane::bulk, sent.back());
  }
  ASSERT_TRUE(run_until([&] { return bob.frames.size() == sent.size(); }));
  EXPECT_TRUE(bob.frames == sent);
  EXPECT_EQ(alice.network->queued_bytes(), 0U);
}

TEST_F(TlsNetworkTest, AnUrgentFrameOvertakesBulk) {
  alice.network->send(bob.address, Lane::bulk, Bytes(max_frame_size));
  alice.network->send(bob.address, Lane::urgent, {1});
  ASSERT_TRUE(run_until([&] { return bob.frames.size() == 2; }));
  EXPECT_EQ(bob.frames[0].size(), 1U);
  EXPECT_EQ(bob.frames[1].size(), max_frame_size);
}

TEST_F(TlsNetworkTest, SaysWhyAPeerIsUnreachable) {
  TestPeer stranger(loop, {.secret = "another secret"});
  TestPeer older(loop, {.highest_level = 1});
  TestPeer older_stranger(loop, {.secret = "another secret", .highest_level = 1});
  bob.network->require_level(2);
  for (const auto& [caller, why] :
       {std::pair{&stranger, Unreachable::wrong_secret}, std::pair{&older, Unreachable::wrong_version},
        std::pair{&older_stranger, Unreachable::wrong_secret}}) {
    EXPECT_FALSE(reaches(*caller, bob));
    EXPECT_THAT(caller->losses, ElementsAre(why));
    EXPECT_TRUE(bob.frames.empty());
  }
  bob.network.reset();
  EXPECT_FALSE(reaches(alice, bob));
  EXPECT_THAT(alice.losses, ElementsAre(Unreachable::no_connection));
}

TEST_F(TlsNetworkTest, SpeaksLevelOneWithAnOlderPeerUntilLevelTwoIsRequired) {
  TestPeer older(loop, {.highest_level = 1});
  for (TestPeer* peer : {&older, &bob}) {
    EXPECT_TRUE(reaches(alice, *peer));
    EXPECT_TRUE(reaches(*peer, alice));
  }
  alice.network->require_level(2);
  EXPECT_FALSE(reaches(older, alice));
  EXPECT_FALSE(reaches(alice, older));
  EXPECT_TRUE(reaches(alice, bob));
  EXPECT_TRUE(reaches(bob, alice));
}

TEST_F(TlsNetworkTest, NoticesAPeerGoAndReconnectsWhenItReturns) {
  ASSERT_TRUE(reaches(alice, bob));
  bob.network.reset();
  EXPECT_TRUE(run_until([&] { return !alice.losses.empty(); }));
  TestPeer restarted(loop, {.address = bob.address});
  EXPECT_TRUE(reaches(alice, restarted));
}

TEST_F(TlsNetworkTest, ClosingAnIdleConnectionLosesNothing) {
  TestPeer brief(loop, {.idle_timeout = 5ms});
  ASSERT_TRUE(reaches(brief, bob));
  EXPECT_FALSE(run_until([&] { return !brief.losses.empty(); }, 30ms));
  EXPECT_TRUE(reaches(brief, bob));
}

TEST_F(TlsNetworkTest, BoundsWhatWaitsForAHungPeerAndGivesUp) {
  const Address hung = testing::loopback(testing::free_port());
  const Descriptor never_accepts = listen_on_tcp(hung, "--cluster").value();
  TestPeer sender(loop, {.handshake_timeout = 20ms});
  for (int count = 0; count < 80; ++count) {
    sender.network->send(hung, Lane::bulk, Bytes(1 << 20));
  }
  EXPECT_LT(sender.network->queued_bytes(), TlsNetwork::max_queued_bytes + (2 << 20));
  EXPECT_TRUE(run_until([&] { return !sender.losses.empty(); }));
  EXPECT_EQ(sender.network->queued_bytes(), 0U);
}

TEST_F(TlsNetworkTest, AConnectionWithoutTheSecretGetsNothing) {
  TestPeer strict(loop, {.handshake_timeout = 20ms});
  for (const Bytes& greeting : {Bytes{}, Bytes{1, 0, 0, 0, 42, 1, 0, 0, 0, 42}}) {
    Socket socket(loop, start_tcp_connection(alice.address, strict.address));
    EXPECT_TRUE(loop.run(is_closed_after_sending(socket, greeting)));
  }
  EXPECT_TRUE(strict.frames.empty());
}

TEST_F(TlsNetworkTest, SilentConnectionsDoNotKeepAPeerOut) {
  TestPeer patient(loop, {.handshake_timeout = 1h});
  std::vector<Descriptor> silent(TlsNetwork::max_handshakes + 20);
  for (Descriptor& connection : silent) {
    connection = start_tcp_connection(alice.address, patient.address);
  }
  EXPECT_TRUE(reaches(alice, patient));
  char byte = 0;
  EXPECT_EQ(recv(silent.front().get(), &byte, 1, 0), 0) << "the oldest should have been closed";
}

TEST_F(TlsNetworkTest, ExplainsAnAddressThatItCannotUse) {
  EXPECT_THAT(TlsNetwork::open(loop, {.address = bob.address, .secret = "s"}).error(), ::testing::HasSubstr("in use"));
}

TEST(FrameReader, RefusesAnOversizedFrameAtItsHeader) {
  FrameReader reader(8);
  EXPECT_FALSE(reader.feed(Bytes{9, 0, 0, 0}, [](ByteView) { ADD_FAILURE(); }));
}

TEST(HostAndPort, TakesNamesAndAddresses) {
  EXPECT_THAT(HostAndPort::parse("[::1]:53")->resolve().value(), ElementsAre(Address::parse("[::1]:53").value()));
  EXPECT_THAT(HostAndPort::parse("localhost:5400")->resolve().value(), ::testing::Contains(testing::loopback(5400)));
  for (const char* text : {"localhost", ":53", "localhost:http", "localhost:70000", ""}) {
    EXPECT_THAT(HostAndPort::parse(text).error(), ::testing::HasSubstr("is not HOST:PORT")) << text;
  }
}

}  // namespace
}  // namespace trihop::dht
