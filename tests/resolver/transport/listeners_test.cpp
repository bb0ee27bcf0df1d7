#include "resolver/transport/listeners.h"

#include <gmock/gmock.h>

#include <thread>

#include "dht/io/socket.h"
#include "tests/support/dns_text.h"
#include "tests/support/free_port.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using namespace std::chrono_literals;

/// A client whose calls block, for at most 30 seconds each.
class BlockingClient {
 public:
  BlockingClient(int type, const dht::Address& server, uint32_t source = INADDR_LOOPBACK)
      : is_stream_(type == SOCK_STREAM), socket_(::socket(AF_INET, type, 0)) {
    const timeval limit{30, 0};
    ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    sockaddr_storage address{};
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    EXPECT_EQ(::bind(socket_.get(), generic, dht::Address::v4(source, 0).to_socket(address)), 0);
    EXPECT_EQ(::connect(socket_.get(), generic, server.to_socket(address)), 0);
  }

  wire::Bytes framed(const std::string& question) const {
    const wire::Bytes packet = testing::query_of(question).to_wire();
    wire::Bytes with_size;
    wire::append_with_size(with_size, packet);
    return is_stream_ ? with_size : packet;
  }

  bool send(wire::ByteView bytes, int flags = 0) const {
    return ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | flags) == std::ssize(bytes);
  }

  void finish_sending() const { ::shutdown(socket_.get(), SHUT_WR); }

  /// The summary of the next message, or "closed".
  std::string receive() const {
    wire::Bytes message(wire::max_message_size);
    ssize_t size = ::recv(socket_.get(), message.data(), is_stream_ ? 2 : message.size(), MSG_WAITALL);
    if (is_stream_ && size == 2) {
      size = ::recv(socket_.get(), message.data(), wire::load_u16(message.data()), MSG_WAITALL);
    }
    if (size <= 0) {
      return size < 0 && errno == EAGAIN ? "silence" : "closed";
    }
    return testing::summary_of(wire::Message::parse(std::span(message).first(size)).value());
  }

  std::string ask(const std::string& question) const {
    send(framed(question));
    return receive();
  }

 private:
  bool is_stream_;
  dht::Descriptor socket_;
};

/// Sends large messages for as long as anyone takes them.
class EndlessTransfer final : public TransferHandler {
 public:
  dht::Task<std::optional<wire::Message>> transfer(const DnsRequest& /*request*/, const wire::Message& message,
                                                   MessageStream& stream) override {
    wire::Message part = message.response();
    part.answers.push_back({wire::Name(), wire::RrType::null, wire::RrClass::in, 0, wire::Bytes(60'000)});
    while (co_await stream.send(part.to_wire())) {
      ++sent;
    }
    ended = true;
    co_return std::nullopt;
  }

  std::atomic<size_t> sent = 0;
  std::atomic<bool> ended = false;
};

const std::string h1_answer = "NOERROR aa | h1 A 10.0.0.1 | |";

class ListenersTest : public ::testing::Test {
 protected:
  ListenersTest() {
    const wire::Name apex = testing::name_of("example");
    state.zones.set_zone(apex, store.add(apex, testing::hosts_text(10)));
    state.handlers.transfer = &transfers;
  }

  /// Runs the control thread's loop here, and the clients on another thread.
  void run_clients(const std::function<void()>& clients) {
    listeners = Listeners::start(loop, state, responder, options).value();
    std::thread thread([&] {
      clients();
      loop.stop();
    });
    loop.run();
    thread.join();
  }

  static bool comes_true(const std::function<bool()>& condition) {
    for (int tries = 0; tries < 3000 && !condition(); ++tries) {
      std::this_thread::sleep_for(10ms);
    }
    return condition();
  }

  const dht::Address server = testing::loopback(testing::free_port());
  ListenOptions options{.addresses = {server}};
  dht::EventLoop loop;
  testing::MemoryBlocks store{loop};
  EndlessTransfer transfers;
  ServingState state{loop, store, 1 << 20};
  Responder responder{loop, state};
  std::unique_ptr<Listeners> listeners;
};

TEST_F(ListenersTest, SeveralThreadsAnswerColdThenWarmAndCount) {
  options.threads = 3;
  run_clients([&] {
    for (int client = 0; client < 10; ++client) {
      const BlockingClient udp(SOCK_DGRAM, server);
      udp.send(wire::Bytes(5));
      EXPECT_EQ(udp.ask("h1.example A"), h1_answer);
      EXPECT_EQ(BlockingClient(SOCK_STREAM, server).ask("other MX"), "REFUSED | | |");
    }
  });
  const QueryCounts counts = listeners->counts();
  EXPECT_THAT(counts.by_transport, ::testing::ElementsAre(10, 10, 0));
  EXPECT_EQ(std::tuple(counts.cold, counts.warm, counts.ignored), std::tuple(1, 19, 10));
  EXPECT_EQ(std::tuple(counts.by_type[1], counts.by_rcode[0], counts.by_rcode[5]), std::tuple(10, 10, 10));
}

TEST_F(ListenersTest, APortInUseIsRefusedDespiteReuseport) {
  options.threads = 2;
  run_clients([] {});
  const auto second = Listeners::start(loop, state, responder, options);
  ASSERT_FALSE(second);
  EXPECT_THAT(second.error(), ::testing::HasSubstr(to_string(server) + ": the port is in use"));
}

TEST_F(ListenersTest, PipelinedRequestsAreAnsweredOutOfOrderAndAfterAHalfClose) {
  run_clients([&] {
    const BlockingClient client(SOCK_STREAM, server);
    wire::Bytes requests = client.framed("h1.example A");
    wire::append(requests, client.framed("other A"));
    for (int more = 0; more < 1000; ++more) {
      wire::append(requests, client.framed("h1.example A"));
    }
    client.send(std::span(requests).first(1));
    std::this_thread::sleep_for(10ms);
    client.send(std::span(requests).subspan(1));
    client.finish_sending();
    EXPECT_EQ(client.receive(), "REFUSED | | |");
    for (int answer = 0; answer < 1001; ++answer) {
      ASSERT_EQ(client.receive(), h1_answer);
    }
    EXPECT_EQ(client.receive(), "closed");
  });
}

TEST_F(ListenersTest, StrayBytesDoNotKeepAConnectionOpen) {
  options.idle_timeout = 100ms;
  run_clients([&] {
    const BlockingClient client(SOCK_STREAM, server);
    EXPECT_TRUE(comes_true([&] { return !client.send(wire::Bytes{0xff}); }));
  });
}

TEST_F(ListenersTest, AClientWithManyConnectionsPushesOutOnlyItsOwn) {
  options.max_connections = 8;
  run_clients([&] {
    const BlockingClient modest(SOCK_STREAM, server, INADDR_LOOPBACK + 1);
    std::vector<BlockingClient> many;
    while (many.size() < 30) {
      many.emplace_back(SOCK_STREAM, server);
    }
    EXPECT_EQ(many.back().ask("h1.example A"), h1_answer);
    EXPECT_EQ(many.front().receive(), "closed");
    EXPECT_EQ(modest.ask("h1.example A"), h1_answer);
  });
  EXPECT_EQ(listeners->counts().connections_evicted, 23U);
}

TEST_F(ListenersTest, UnfinishedRequestsCannotOutgrowTheBufferBudget) {
  run_clients([&] {
    std::vector<BlockingClient> many;
    while (many.size() < 300) {
      many.emplace_back(SOCK_STREAM, server).send(wire::Bytes(65'000, 0xff));
    }
    EXPECT_TRUE(comes_true([&] { return listeners->counts().connections_evicted >= 40; }));
    EXPECT_EQ(BlockingClient(SOCK_STREAM, server).ask("h1.example A"), h1_answer);
  });
}

TEST_F(ListenersTest, AClientThatDoesNotReadIsNotReadFrom) {
  run_clients([&] {
    const BlockingClient deaf(SOCK_STREAM, server);
    wire::Bytes requests;
    for (int number = 0; number < 1000; ++number) {
      wire::append(requests, deaf.framed("nothing.example A"));
    }
    int rounds = 0;
    while (rounds < 2000 && deaf.send(requests, MSG_DONTWAIT)) {
      ++rounds;
    }
    std::this_thread::sleep_for(200ms);
    EXPECT_EQ(BlockingClient(SOCK_DGRAM, server).ask("h1.example A"), h1_answer);
    EXPECT_LT(listeners->counts().by_transport[1], 20'000U);
  });
}

TEST_F(ListenersTest, ATransferGoesAtItsClientsPaceAndEndsWhenItLeaves) {
  run_clients([&] {
    {
      const BlockingClient client(SOCK_STREAM, server);
      client.send(client.framed("example AXFR"));
      std::this_thread::sleep_for(200ms);
      EXPECT_LT(transfers.sent, 20U);
      for (int part = 0; part < 30; ++part) {
        ASSERT_THAT(client.receive(), ::testing::StartsWith("NOERROR | . NULL"));
      }
    }
    EXPECT_TRUE(comes_true([&] { return transfers.ended.load(); }));
  });
}

TEST_F(ListenersTest, StoppingCancelsWhatIsUnderWay) {
  store.delay = 1h;
  const auto waiting = [&] { return listeners->counts().cold == 2; };
  std::optional<BlockingClient> client;
  run_clients([&] {
    client.emplace(SOCK_STREAM, server);
    client->send(client->framed("h1.example A"));
    client->send(client->framed("example AXFR"));
    EXPECT_TRUE(comes_true(waiting));
  });
  listeners.reset();
  loop.run([](dht::Clock& clock) -> dht::Task<> { co_await clock.sleep(20ms); }(loop));
  EXPECT_FALSE(transfers.ended);
}

}  // namespace
}  // namespace trihop::resolver
