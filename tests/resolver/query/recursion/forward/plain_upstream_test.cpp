#include "resolver/query/recursion/forward/plain_upstream.h"

#include <gtest/gtest.h>
#include <netinet/in.h>

#include <set>

#include "dht/io/descriptor.h"
#include "dht/io/watch.h"
#include "resolver/transport/socket_outside.h"
#include "tests/support/free_port.h"
#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

/// A UDP server on loopback, on the same loop as its client. It holds its responses until enough queries have come.
class Plain : public ::testing::Test {
 protected:
  Plain() {
    sockaddr_storage local{};
    const unsigned size = address_.to_socket(local);
    EXPECT_EQ(bind(socket_.get(), reinterpret_cast<sockaddr*>(&local), size), 0);
    poll_.watch({.readable = true});
  }

  wire::Result<wire::Message> exchange(const wire::Message& query) {
    return loop_.run(upstream_.exchange(address_, query));
  }

  static wire::Message query_for(std::string_view name, wire::RrType type = wire::RrType::a) {
    wire::Message query = wire::Message::query(wire::Name::from_text(name).value(), type, 4242);
    query.edns.emplace();
    return query;
  }

  void receive() {
    wire::Bytes packet(wire::max_message_size);
    sockaddr_storage from{};
    socklen_t size = sizeof from;
    packet.resize(std::max<ssize_t>(
        0, recvfrom(socket_.get(), packet.data(), packet.size(), 0, reinterpret_cast<sockaddr*>(&from), &size)));
    const dht::Address client = dht::Address::from_socket(reinterpret_cast<sockaddr&>(from));
    ports_.insert(client.port);
    for (const wire::Bytes& decoy : decoys_) {
      waiting_.emplace_back(client, decoy);
    }
    waiting_.emplace_back(client, respond_(wire::Message::parse(packet).value()).to_wire());
    if (waiting_.size() < batch_) {
      return;
    }
    for (const auto& [to, response] : std::exchange(waiting_, {})) {
      size = to.to_socket(from);
      sendto(socket_.get(), response.data(), response.size(), 0, reinterpret_cast<sockaddr*>(&from), size);
    }
  }

  dht::EventLoop loop_;
  dht::Address address_ = trihop::testing::loopback(trihop::testing::free_port());
  dht::Descriptor socket_{socket(AF_INET, SOCK_DGRAM, 0)};
  dht::Poll poll_{loop_, socket_.get(), [this](dht::Readiness) { receive(); }};
  std::function<wire::Message(const wire::Message&)> respond_ = [](const auto& query) { return query.response(); };
  size_t batch_ = 1;
  std::vector<std::pair<dht::Address, wire::Bytes>> waiting_;
  std::set<uint16_t> ports_;
  std::vector<wire::Bytes> decoys_;
  SocketOutside outside_{loop_, {}};
  PlainUpstream upstream_{loop_, outside_};
};

TEST_F(Plain, QueriesThatAreOutTogetherEachHaveTheirOwnPort) {
  batch_ = 100;
  std::vector<wire::Result<wire::Message>> responses(batch_, wire::failure("none"));
  dht::Scope queries(loop_);
  for (wire::Result<wire::Message>& response : responses) {
    queries.spawn_into(response, upstream_.exchange(address_, query_for("a.test")));
  }
  loop_.run(queries.join());
  EXPECT_TRUE(
      std::all_of(responses.begin(), responses.end(), [](const auto& response) { return response.has_value(); }));
  EXPECT_EQ(ports_.size(), batch_);
}

TEST_F(Plain, OddNamesEmptyStringsAndUnknownTypesPassUnchanged) {
  const wire::Message query = query_for(R"(a\000\.\255 b.test)", wire::RrType::any);
  const wire::Name& name = query.questions[0].name;
  const std::vector<wire::Record> answers{{name, wire::RrType::txt, wire::RrClass::in, 5, {0, 1, 'x', 0}},
                                          {name, wire::RrType{65280}, wire::RrClass::in, 5, wire::Bytes(900, 0xc0)}};
  respond_ = [&answers](const wire::Message& asked) {
    wire::Message response = asked.response();
    response.answers = answers;
    return response;
  };
  EXPECT_EQ(exchange(query).value().to_wire(), respond_(query).to_wire());
}

TEST_F(Plain, SoDoServiceNamesWithSpacesAndRecordsThatSomeLibrariesRefuse) {
  const wire::Message query = query_for(R"(Front\032Desk._ipp._tcp.test)", wire::RrType::any);
  respond_ = [](const wire::Message& asked) {
    wire::Message response = asked.response();
    for (const char* line : {R"(@ CAA 0 issue "")", R"(@ NAPTR 1 1 "u" "caf\233" "" .)", R"(@ PTR a\032b\.c)"}) {
      response.answers.push_back(wire::parse_record(line, asked.questions[0].name).value());
    }
    return response;
  };
  EXPECT_EQ(exchange(query).value().to_wire(), respond_(query).to_wire());
}

TEST_F(Plain, OnlyAResponseToTheQueryEndsTheWait) {
  const wire::Message query = query_for("a.test");
  wire::Message other_id = query.response(wire::Rcode::nxdomain);
  wire::Message no_question = other_id;
  ++other_id.header.id;
  no_question.questions.clear();
  wire::Bytes cut_short = query_for("b.test").response().to_wire();
  cut_short.pop_back();
  decoys_ = {{1, 2, 3},
             cut_short,
             query.to_wire(),
             other_id.to_wire(),
             no_question.to_wire(),
             query_for("b.test").response(wire::Rcode::nxdomain).to_wire()};
  const wire::Message response = exchange(query).value();
  EXPECT_TRUE(response.header.qr);
  EXPECT_EQ(response.header.rcode, wire::Rcode::noerror);

  no_question.header.rcode = wire::Rcode::refused;
  decoys_ = {no_question.to_wire()};
  EXPECT_EQ(exchange(query).value().header.rcode, wire::Rcode::refused);
}

TEST_F(Plain, AServerThatLacksEdnsDoesNotTurnItOffForOthers) {
  respond_ = [](const wire::Message& query) {
    const bool objects = query.edns && query.questions[0].name.first_label() == "old";
    wire::Message response = query.response(objects ? wire::Rcode::formerr : wire::Rcode::noerror);
    response.edns = objects ? std::nullopt : response.edns;
    if (response.edns) {
      response.answers = {{query.questions[0].name, wire::RrType::null, wire::RrClass::in, 5, wire::Bytes(900)}};
    }
    return response;
  };
  EXPECT_EQ(exchange(query_for("old.test")).value().header.rcode, wire::Rcode::noerror);
  EXPECT_EQ(exchange(query_for("new.test")).value().answers.size(), 1);
}

TEST_F(Plain, AnObjectionToEdnsMayKeepTheCountsOfTheQuery) {
  const wire::Message query = query_for("old.test");
  const wire::Bytes objection = query.response(wire::Rcode::formerr).to_wire();
  for (const size_t size : {wire::header_size, objection.size() - wire::empty_opt_size}) {
    decoys_ = {wire::Bytes(objection.begin(), objection.begin() + size)};
    respond_ = [this](const wire::Message& asked) {
      decoys_.clear();
      return asked.response(asked.edns ? wire::Rcode::refused : wire::Rcode::noerror);
    };
    EXPECT_EQ(exchange(query).value().header.rcode, wire::Rcode::noerror) << size;
  }
}

TEST_F(Plain, AClosedPortFailsAndACancelledQueryLeavesNothingBehind) {
  const dht::Address closed = trihop::testing::loopback(trihop::testing::free_port());
  EXPECT_FALSE(loop_.run(upstream_.exchange(closed, query_for("a.test"))));
  dht::Scope(loop_).spawn(upstream_.exchange(address_, query_for("a.test")));
  EXPECT_EQ(exchange(query_for("b.test")).value().questions, query_for("b.test").questions);
}

}  // namespace
}  // namespace trihop::resolver
