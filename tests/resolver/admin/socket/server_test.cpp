#include "resolver/admin/socket/server.h"

#include <gmock/gmock.h>

#include <atomic>
#include <nlohmann/json.hpp>
#include <thread>

#include "dht/io/file.h"
#include "resolver/admin/socket/client.h"
#include "tests/support/temp_folder.h"
#include "wire/bytes.h"

namespace trihop::resolver::admin {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;

class AdminServer : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(dht::make_private_folder(data));
    server.emplace(loop, listen_in(data).value(), [this](Request& request) { return perform(request); });
  }

  /// Serves while a client, which blocks, runs beside.
  void serve_during(const std::function<void()>& client) {
    std::thread thread([&] {
      client();
      loop.stop();
    });
    loop.run();
    thread.join();
  }

  Reply perform(Request& request) {
    if (request.operation == "echo") {
      request.caller.progress("working");
      for (const dht::Bytes& attachment : request.attachments) {
        co_await request.caller.output(std::string(wire::as_text(attachment)));
      }
      co_return request.arguments;
    }
    if (request.operation == "endless") {
      while (co_await request.caller.output(std::string(100000, 'x'))) {
        ++pieces_sent;
      }
    }
    co_return dht::failure("no such luck");
  }

  static dht::Task<std::string> reply_to(dht::Socket& socket, dht::Bytes bytes) {
    co_await socket.write_all(bytes);
    const dht::Result<Frame> frame = co_await read_frame(socket);
    co_return std::string(wire::as_text(frame.value().body));
  }

  testing::TempFolder folder;
  // Too long for a socket's address.
  std::string data = folder / std::string(150, 'd');
  std::atomic<int> pieces_sent = 0;
  dht::EventLoop loop;
  std::optional<Server> server;
};

TEST_F(AdminServer, CarriesArgumentsAttachmentsProgressAndOutput) {
  serve_during([this] {
    std::string heard;
    const auto hear = [&heard](std::string_view text) {
      heard += text;
      return dht::Result<>();
    };
    const Json arguments{{"zone", "example."}};
    EXPECT_EQ(call(data, "echo", arguments, {{dht::Bytes(3 << 20, 'a'), {}, {'b'}}, hear, hear}).value(), arguments);
    EXPECT_TRUE(heard == "working" + std::string(3 << 20, 'a') + "b");
    EXPECT_EQ(call(data, "other", {}).error(), "no such luck");
  });
}

TEST_F(AdminServer, OutputWaitsForASlowCallerAndStopsWhenItGoes) {
  serve_during([this] {
    const auto dawdle = [](std::string_view) -> dht::Result<> {
      std::this_thread::sleep_for(100ms);
      return dht::failure("enough");
    };
    EXPECT_EQ(call(data, "endless", {}, {.on_output = dawdle}).error(), "enough");
  });
  loop.run(server->drain(1h));
  EXPECT_LT(pieces_sent, 200);
}

TEST_F(AdminServer, RefusesWhatIsNotACall) {
  const std::vector<std::pair<dht::Bytes, std::string>> cases = {
      {{2, 1, 0, 0, 0, 0, 0, 0, 0, 0}, "different releases"},
      {{1, 1, 0, 0, 0, 0, 0, 0, 0, 1}, "past the limit"},
      {{1, 9, 0, 0, 0, 0, 0, 0, 0, 0}, "then a request"},
      {{1, 1, 2, 0, 0, 0, 0, 0, 0, 0, '[', ']'}, "JSON object"},
      {{1, 1, 1, 0, 0, 0, 0, 0, 0, 0, '{'}, "JSON object"}};
  for (const auto& [bytes, cause] : cases) {
    dht::Socket socket(loop, connect_in(data).value());
    EXPECT_THAT(loop.run(reply_to(socket, bytes)), HasSubstr(cause));
  }
}

TEST_F(AdminServer, RefusesARequestThatNestsTooDeeply) {
  const std::string request =
      R"({"arguments":{"a":)" + std::string(200'000, '[') + std::string(200'000, ']') + R"(},"operation":"echo"})";
  dht::Socket socket(loop, connect_in(data).value());
  ASSERT_TRUE(loop.run(write_frame(socket, FrameKind::request, wire::as_bytes(request))));
  EXPECT_THAT(loop.run(reply_to(socket, {})), HasSubstr("levels deep"));
}

TEST_F(AdminServer, AClientSaysWhetherTheNodeHangsOrIsGone) {
  EXPECT_THAT(call(data, "echo", {}, {.patience = 10ms}).error(), HasSubstr("does not reply"));
  server.reset();
  EXPECT_THAT(call(data, "echo", {}).error(), HasSubstr("no node is running"));
  EXPECT_THAT(call(folder / "nowhere", "echo", {}).error(), HasSubstr("no node is running"));
}

}  // namespace
}  // namespace trihop::resolver::admin
