#include "resolver/query/pipeline/responder.h"

#include <gmock/gmock.h>

#include "dht/sim/simulator.h"
#include "resolver/query/pipeline/warm_responder.h"
#include "tests/resolver/query/pipeline/allocations.h"
#include "tests/support/dns_text.h"
#include "tests/support/label_policy.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using namespace std::chrono_literals;
using testing::name_of;
using testing::summary_of;

const dht::Address client_address = dht::Address::parse("198.51.100.100:4000").value();

/// Answers NOTZONE, which nothing else does, to show that it was reached.
class MarkingHandlers : public Recursion, public Policy, public MessageHandler, public KeyRing {
 public:
  void judge(const PolicyQuestion& question, Ruling& ruling) const override {
    ruling.may_recurse = question.client == client_address;
  }
  size_t answer_from_cache(const dht::Address&, const wire::Query&, wire::NameView, dht::Instant,
                           std::span<uint8_t>) override {
    return 0;
  }

  dht::Task<wire::Message> resolve(const DnsRequest& request, const wire::Query& /*query*/) override {
    co_return wire::Message::parse(request.packet)->response(wire::Rcode::notzone);
  }

  dht::Task<wire::Message> handle(const DnsRequest& request, const wire::Message& message) override {
    signer = request.key_name;
    co_return message.response(wire::Rcode::notzone);
  }

  std::optional<wire::TsigKey> find_key(wire::NameView name) const override {
    return name == key.name ? std::optional(key) : std::nullopt;
  }

  wire::TsigKey key{name_of("key"), wire::TsigAlgorithm::hmac_sha256, wire::Bytes(32, 7)};
  std::optional<wire::Name> signer;
};

class ResponderTest : public ::testing::Test {
 protected:
  void host(const std::string& text) { state.zones.set_zone(apex, store.add(apex, text)); }

  wire::Message query(const std::string& text) const { return testing::query_of(text, apex); }

  dht::Task<wire::Bytes> respond(const wire::Bytes& packet, Transport transport = Transport::udp) {
    return responder.respond({packet, {client_address, transport}});
  }

  /// What a query thread makes of the packet.
  QuerySlot::Outcome answer_warm(const wire::Bytes& packet, Transport transport = Transport::udp) {
    slot.packet = packet;
    slot.client = {client_address, transport};
    slot.buffer = buffer.data();
    warm.answer({&slot, 1}, simulator.now(), simulator.unix_seconds());
    return slot.outcome;
  }

  /// Also checks that a query thread, if it answers at all, answers alike.
  wire::Message ask(const wire::Bytes& packet, Transport transport = Transport::udp) {
    response = simulator.finish(respond(packet, transport)).value();
    if (answer_warm(packet, transport) == QuerySlot::Outcome::answered) {
      EXPECT_EQ(wire::to_bytes(slot.response()), response);
    }
    return wire::Message::parse(response).value();
  }

  wire::Message ask(const std::string& text, Transport transport = Transport::udp) {
    return ask(query(text).to_wire(), transport);
  }

  const wire::Name apex = name_of("example");
  dht::sim::Simulator simulator{1};
  testing::MemoryBlocks store{simulator};
  ServingState state{simulator, store, 1 << 20};
  Responder responder{simulator, state};
  WarmResponder warm{state};
  MarkingHandlers handlers;
  QuerySlot slot;
  wire::Bytes buffer = wire::Bytes(wire::max_message_size);
  wire::Bytes response;
};

TEST_F(ResponderTest, AColdQueryWarmsItsBlocksAndANewVersionKeepsThem) {
  host(testing::hosts_text(3000));
  const wire::Bytes packet = query("h7 A").to_wire();
  EXPECT_EQ(answer_warm(packet), QuerySlot::Outcome::cold);
  EXPECT_EQ(summary_of(ask(packet)), "NOERROR aa | h7 A 10.0.0.7 | |");
  EXPECT_EQ(answer_warm(packet), QuerySlot::Outcome::answered);
  host(testing::hosts_text(3001));
  store.reads = 0;
  ask(packet);
  EXPECT_EQ(store.reads, 1U) << "only the index is new";
}

TEST_F(ResponderTest, WithNoCacheWaitingQueriesStillShareFetchesAndKeepTheirVersion) {
  state.blocks.set_budget(0);
  host(testing::hosts_text(3000) + "www CNAME h1");
  std::vector<wire::Bytes> responses(50);
  dht::Scope scope(simulator);
  for (wire::Bytes& each : responses) {
    scope.spawn_into(each, respond(query("www A").to_wire()));
  }
  host(testing::soa_line + "h1 A 10.9.9.9");
  simulator.run_for(1s);
  EXPECT_LE(store.reads, 3U);
  EXPECT_THAT(responses, ::testing::Each(responses[0]));
  EXPECT_EQ(summary_of(*wire::Message::parse(responses[0])), "NOERROR aa | www CNAME h1, h1 A 10.0.0.1 | |");
  EXPECT_EQ(state.blocks.usage().blocks, 0U);
}

TEST_F(ResponderTest, ALostBlockGivesServfailAndNeverADenialOrLessThanTheAnswer) {
  state.blocks.set_budget(0);
  host(testing::hosts_text(3000) + "mail MX 1 h1\nmail MX 1 h2\nmail MX 1 h3");
  std::set<size_t> additional_counts;
  size_t failures = 0;
  for (const auto& [ref, content] : std::map(store.blocks)) {
    store.blocks.erase(ref);
    const wire::Message answer = ask("mail MX +edns");
    if (answer.header.rcode == wire::Rcode::servfail) {
      ++failures;
      EXPECT_EQ(answer.edns->errors().at(0).code, wire::EdeCode::no_reachable_authority);
    } else {
      EXPECT_EQ(answer.answers.size(), 3U);
      additional_counts.insert(answer.additional.size());
    }
    store.blocks[ref] = content;
  }
  EXPECT_EQ(failures, 2U) << "the index, and the name's bucket";
  EXPECT_GT(additional_counts.size(), 1U);
}

TEST_F(ResponderTest, WaitingIsBoundedInTimeAndNumber) {
  host(testing::soa_line);
  store.delay = 1h;
  std::vector<wire::Bytes> responses(Responder::max_waiting + 1);
  const wire::Bytes packet = query("@ SOA").to_wire();
  dht::Scope scope(simulator);
  for (wire::Bytes& each : responses) {
    scope.spawn_into(each, respond(packet));
  }
  EXPECT_EQ(scope.size(), Responder::max_waiting);
  simulator.run_for(Responder::block_deadline + 1ms);
  EXPECT_THAT(responses, ::testing::Each(responses.back()));
  EXPECT_EQ(summary_of(*wire::Message::parse(responses[0])), "SERVFAIL | | |");
}

// RFC 8906 8.
TEST_F(ResponderTest, OddRequestsGetTheRightCode) {
  host(testing::soa_line);
  const auto code_after = [this](void (*change)(wire::Message&)) {
    wire::Message request = query("@ SOA +edns");
    change(request);
    return to_text(ask(request.to_wire()).header.rcode);
  };
  EXPECT_EQ(code_after([](auto& m) { m.edns->version = 1; }), "BADVERS");
  EXPECT_EQ(code_after([](auto& m) { m.edns->options.push_back({wire::OptionCode{100}}); }), "NOERROR");
  EXPECT_EQ(code_after([](auto& m) { m.header.opcode = wire::Opcode::status; }), "NOTIMP");
  EXPECT_EQ(code_after([](auto& m) { m.header.opcode = wire::Opcode::update; }), "REFUSED");
  EXPECT_EQ(code_after([](auto& m) { m.header.opcode = wire::Opcode::notify; }), "REFUSED");
  EXPECT_EQ(code_after([](auto& m) { m.questions.clear(); }), "FORMERR");
  EXPECT_EQ(code_after([](auto& m) { m.questions[0].rr_class = wire::RrClass::ch; }), "REFUSED");
  EXPECT_EQ(summary_of(ask("@ TYPE1000")), "NOERROR aa | | @ SOA ttl=300 |");
  EXPECT_EQ(summary_of(ask("@ AXFR")), "NOTIMP | | |");
  EXPECT_EQ(summary_of(ask("@ AXFR", Transport::tcp)), "REFUSED | | |");
  EXPECT_EQ(ask("other. A +edns +rd").edns->errors().at(0).code, wire::EdeCode::not_authoritative);
  EXPECT_TRUE(simulator.finish(respond(response))->empty()) << "a response is never answered";
  state.zones.set_zone(apex, store.add(apex, testing::soa_line), Outage::expired);
  EXPECT_EQ(summary_of(ask("@ SOA")), "SERVFAIL | | |");
}

TEST_F(ResponderTest, TheTransportAndEdnsSetTheSize) {
  std::string text = testing::soa_line;
  for (int record = 0; record < 5000; ++record) {
    text += fmt::format("{} A 10.0.{}.{}\n",
                        record < 50    ? "mid"
                        : record < 150 ? "big"
                                       : "huge",
                        record >> 8, record & 255);
  }
  host(text);
  EXPECT_TRUE(ask("mid A").header.tc);
  EXPECT_EQ(ask("mid A +edns").answers.size(), 50U);
  wire::Message greedy = query("big A +edns");
  greedy.edns->udp_size = 4096;
  EXPECT_TRUE(ask(greedy.to_wire()).header.tc);
  EXPECT_EQ(ask("big A", Transport::tcp).answers.size(), 100U);
  EXPECT_EQ(summary_of(ask("huge A", Transport::tcp)), "SERVFAIL | | |");
}

TEST_F(ResponderTest, RecursionGetsWhatTheZonesLeaveOpen) {
  host(testing::soa_line + "www A 10.0.0.1\naway CNAME www.other.\nsub NS ns.other.");
  state.handlers.recursion = &handlers;
  state.policies.add(Stage::access, handlers);
  EXPECT_EQ(summary_of(ask("www A +rd")), "NOERROR aa ra | www A 10.0.0.1 | |");
  EXPECT_EQ(summary_of(ask("away A")), "NOERROR aa ra | away CNAME www.other. | |");
  EXPECT_EQ(summary_of(ask("other. A")), "REFUSED ra | | |");
  for (const char* question : {"away A +rd", "x.sub A +rd", "other. A +rd", "@ DS +rd"}) {
    EXPECT_EQ(summary_of(ask(question)), "NOTZONE ra | | |") << question;
  }
  const auto hosted = simulator.finish(responder.ask_hosted(query("away A").questions[0], false)).value();
  EXPECT_EQ(hosted->ending, Ending::alias_leaves_zone);
  EXPECT_EQ(hosted->open_name.to_text(), "www.other.");
  EXPECT_FALSE(simulator.finish(responder.ask_hosted(query("other. A").questions[0], false)).value());
}

TEST_F(ResponderTest, PoliciesJudgeInTheOrderOfTheirStages) {
  host(testing::soa_line + "www A 10.0.0.1\nads A 10.0.0.2\nprivate A 10.0.0.3");
  const testing::LabelPolicy blocked("ads", {wire::Rcode::nxdomain});
  const testing::LabelPolicy local("www", {}, {wire::parse_record("any. 60 A 10.9.9.9", apex).value()});
  const testing::LabelPolicy closed("private", {wire::Rcode::refused});
  state.handlers.recursion = &handlers;
  state.policies.add(Stage::blocklists, blocked);
  state.policies.add(Stage::local_names, local);
  state.policies.add(Stage::access, handlers);
  state.policies.add(Stage::access, closed);
  EXPECT_EQ(summary_of(ask("private A +rd")), "REFUSED ra | | |");
  EXPECT_EQ(summary_of(ask("www A +rd")), "NOERROR ra | www A 10.9.9.9 | |");
  EXPECT_EQ(slot.outcome, QuerySlot::Outcome::answered);
  EXPECT_EQ(summary_of(ask("ads A +rd")), "NOERROR aa ra | ads A 10.0.0.2 | |");
  EXPECT_EQ(summary_of(ask("ads.other. A +rd")), "NXDOMAIN ra | | |");
  EXPECT_EQ(summary_of(ask("ads.other. A")), "REFUSED ra | | |");
  EXPECT_EQ(summary_of(ask("other. A +rd")), "NOTZONE ra | | |");
}

TEST_F(ResponderTest, TsigIsCheckedBeforeAnythingIsDoneAndResponsesAreSigned) {
  host(testing::soa_line);
  state.handlers = {.update = &handlers, .keys = &handlers};
  const auto ask_signed = [this](const wire::TsigKey& key, wire::Opcode opcode) {
    wire::Message request = query("@ SOA +edns");
    request.header.opcode = opcode;
    wire::Bytes packet = request.to_wire();
    wire::TsigClient client(key);
    client.sign(packet, simulator.unix_seconds());
    const wire::Message answer = ask(packet);
    const bool is_signed = client.verify(response, answer.tsig_offset, simulator.unix_seconds()).has_value();
    return to_text(answer.header.rcode) + (is_signed ? " signed" : "");
  };
  wire::TsigKey wrong = handlers.key;
  ++wrong.secret[0];
  EXPECT_EQ(ask_signed(wrong, wire::Opcode::update), "NOTAUTH");
  EXPECT_FALSE(handlers.signer);
  EXPECT_EQ(ask_signed(handlers.key, wire::Opcode::query), "NOERROR signed");
  EXPECT_EQ(ask_signed(handlers.key, wire::Opcode::update), "NOTZONE signed");
  EXPECT_TRUE(handlers.signer == handlers.key.name);
}

TEST_F(ResponderTest, OptionsAreAnsweredOnlyWhereTheyApply) {
  host(testing::soa_line);
  state.nsid = "node-1";
  wire::Message request = query("@ SOA +edns");
  EXPECT_TRUE(ask(request.to_wire()).edns->options.empty());
  request.edns->options = {{wire::OptionCode::nsid}, {wire::OptionCode::keepalive}, {wire::OptionCode::padding}};
  const wire::EdnsOption nsid{wire::OptionCode::nsid, wire::to_bytes(wire::as_bytes("node-1"))};
  EXPECT_TRUE(ask(request.to_wire()).edns->options == std::vector{nsid});
  const wire::EdnsOption keepalive{wire::OptionCode::keepalive, {0, 100}};
  EXPECT_TRUE(ask(request.to_wire(), Transport::tcp).edns->options == std::vector({nsid, keepalive}));
  ask(request.to_wire(), Transport::tls);
  EXPECT_EQ(response.size(), 468U);
}

// The examples of RFC 9018 A.1 and A.2.
TEST_F(ResponderTest, CookiesAreThoseOfOtherServers) {
  state.cookie_secret.set(
      {0xe5, 0xe9, 0x73, 0xe5, 0xa6, 0xb2, 0xa4, 0x3f, 0x48, 0xe7, 0xdc, 0x84, 0x9e, 0x37, 0xbf, 0xcf});
  CookieMaker maker(state.cookie_secret);
  const wire::Bytes client_cookie = {0x24, 0x64, 0xc4, 0xab, 0xcf, 0x10, 0xc9, 0x57};
  const uint32_t start = 1559731985;
  const CookieReply first = maker.reply_to(client_cookie, client_address, start).value();
  EXPECT_EQ(dht::to_hex(first.option), "2464c4abcf10c957010000005cf79f111f8130c3eee29480");
  EXPECT_FALSE(first.client_is_proven);
  const CookieReply renewed = maker.reply_to(first.option, client_address, start + 2400).value();
  EXPECT_EQ(dht::to_hex(renewed.option), "2464c4abcf10c957010000005cf7a871d4a564a1442aca77");
  EXPECT_TRUE(renewed.client_is_proven);
  EXPECT_FALSE(maker.reply_to(first.option, client_address, start + 3601)->client_is_proven);
  EXPECT_FALSE(maker.reply_to(first.option, client_address, start - 301)->client_is_proven);
  EXPECT_FALSE(maker.reply_to(first.option, dht::Address::v4(1, 1), start)->client_is_proven);

  wire::Message request{.edns = wire::Edns{.options = {{wire::OptionCode::cookie, wire::to_bytes(first.option)}}}};
  const wire::Message stale = ask(request.to_wire());
  EXPECT_EQ(stale.header.rcode, wire::Rcode::badcookie);
  request.edns = stale.edns;
  EXPECT_EQ(ask(request.to_wire()).header.rcode, wire::Rcode::noerror);
  EXPECT_TRUE(slot.client_is_trusted);
}

TEST_F(ResponderTest, TheWarmPathAllocatesNothing) {
  host(testing::hosts_text(3000) + R"(@ RRSIG SOA 13 2 60 1 1 1 @ AA==
                                      @ NSEC3PARAM 1 0 2 ab
                                      0p9mhaveqvm6t7vbl5lop2u3t2rp3tom NSEC3 1 1 2 ab 0p9mhaveqvm6t7vbl5lop2u3t2rp3tom
                                      *.w CNAME mail
                                      mail MX 1 h1
                                      old DNAME w
                                      sub NS ns.sub
                                      ns.sub A 10.0.0.1)");
  state.cookie_secret.set({1});
  for (const char* question : {"h5 A", "h5 MX", "nothing A", "x.old MX", "x.sub A", "other. A", "@ MAILB"}) {
    wire::Message request = query(std::string(question) + " +do");
    request.edns->options = {{wire::OptionCode::cookie, wire::Bytes(8)}};
    const wire::Bytes packet = request.to_wire();
    const size_t before_cold = testing::allocation_count();
    ask(packet);
    const size_t before_warm = testing::allocation_count();
    const QuerySlot::Outcome outcome = answer_warm(packet);
    EXPECT_EQ(testing::allocation_count(), before_warm) << question;
    EXPECT_GT(before_warm, before_cold);
    EXPECT_EQ(outcome, QuerySlot::Outcome::answered);
  }
}

TEST_F(ResponderTest, ABatchGetsTheAnswersThatItsQueriesWouldGetAlone) {
  host(testing::hosts_text(3000) + "a CNAME b\nb CNAME A\nc CNAME x.y\nx.y CNAME other.\nsub NS ns.other.");
  std::vector<wire::Bytes> packets;
  std::vector<wire::Bytes> expected;
  for (const char* name : {"@", "h1", "a", "c", "x.y", "nothing", "far.below.the.sub", "other.", "h2999"}) {
    packets.push_back(query(std::string(name) + " A").to_wire());
    ask(packets.back());
    expected.push_back(response);
  }
  std::vector<QuerySlot> batch(100);
  for (size_t place = 0; place < batch.size(); ++place) {
    batch[place].packet = packets[place % packets.size()];
    batch[place].buffer = &buffer[place * wire::min_udp_size];
  }
  const size_t allocations = testing::allocation_count();
  warm.answer(batch, simulator.now(), 0);
  EXPECT_EQ(testing::allocation_count(), allocations);
  for (size_t place = 0; place < batch.size(); ++place) {
    EXPECT_EQ(wire::to_bytes(batch[place].response()), expected[place % packets.size()]);
  }
  state.blocks.set_budget(0);
  warm.answer(batch, simulator.now(), 0);
  EXPECT_EQ(batch[1].outcome, QuerySlot::Outcome::cold);
}

TEST_F(ResponderTest, ABatchOverSeveralZonesDeniesOnlyWhatIsAbsent) {
  host(testing::hosts_text(3000) + "*.wild A 10.1.1.1\nsub NS ns.other.\ndangling CNAME gone");
  const wire::Name other = name_of("other.example");
  state.zones.set_zone(other, store.add(other, "@ SOA ns admin 77 1 1 1 1\nh3001 A 10.2.2.2"));
  const std::array<std::string, 6> patterns = {"h{}", "h{}.other", "h{}.wild", "h{}.sub", "x.h{}", "dangling"};
  for (int round = 0; round < 20; ++round) {
    std::vector<wire::Bytes> packets(32);
    std::vector<wire::Bytes> expected;
    std::vector<QuerySlot> batch(packets.size());
    for (size_t place = 0; place < batch.size(); ++place) {
      const std::string& pattern = patterns.at(simulator.random().next() % patterns.size());
      packets[place] =
          query(fmt::format(fmt::runtime(pattern + " A"), 2990 + simulator.random().next() % 20)).to_wire();
      expected.push_back(simulator.finish(respond(packets[place])).value());
      batch[place].packet = packets[place];
      batch[place].buffer = &buffer[place * wire::min_udp_size];
    }
    warm.answer(batch, simulator.now(), 0);
    for (size_t place = 0; place < batch.size(); ++place) {
      ASSERT_EQ(wire::to_bytes(batch[place].response()), expected[place]);
    }
  }
}

TEST_F(ResponderTest, DamagedRequestsGetWellFormedResponsesOrNone) {
  host(testing::soa_line + "www A 10.0.0.1");
  for (int trial = 0; trial < 3000; ++trial) {
    wire::Bytes packet = query("www A +do").to_wire();
    simulator.random().pick(packet) = simulator.random().next();
    packet.resize(trial % 2 == 0 ? packet.size() : simulator.random().below(2 * packet.size()));
    if (answer_warm(packet) != QuerySlot::Outcome::dropped) {
      ASSERT_TRUE(ask(packet).header.qr);
    }
  }
}

}  // namespace
}  // namespace trihop::resolver
