#include "resolver/query/answer/answer.h"

#include <gmock/gmock.h>

#include "dht/sim/simulator.h"
#include "resolver/query/answer/nsec3_hash.h"
#include "resolver/zone/block_set.h"
#include "tests/support/dns_text.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using testing::name_of;
using testing::soa_line;

/// A question, and the summary of its response.
using Table = std::vector<std::pair<std::string, std::string>>;

class AnswerTest : public ::testing::Test, public NestedZones {
 protected:
  void host(const std::string& text) { zone.root = store.add(zone.apex, text); }

  bool has_deeper_zone(wire::NameView name, wire::NameView /*apex*/) const override {
    return name.is_subdomain_of(name_of("hosted.example"));
  }

  /// Starts with no blocks, and fetches those that are asked for until the answer is complete.
  wire::Message ask(const std::string& question, size_t room = 4096) {
    const wire::Bytes packet = testing::query_of(question, zone.apex).to_wire();
    wire::Query query;
    wire::parse_query(packet, query);
    const wire::Name name = wire::lower_case(query.name);
    BlockSet blocks(simulator, store, zone.apex);
    response.resize(room);
    for (rounds = 0;; ++rounds) {
      ZoneReader reader(zone, blocks);
      ResponseWriter writer(response, query, name);
      outcome = answer_from_zone(query, name, reader, *this, writer);
      EXPECT_EQ(outcome.completeness == Completeness::complete, !blocks.lacks_blocks());
      if (!blocks.lacks_blocks()) {
        response.resize(writer.finish());
        return wire::Message::parse(response).value();
      }
      EXPECT_TRUE(simulator.finish(blocks.read_wanted()).value());
    }
  }

  /// Runs the table on a zone of one bucket, and again with the names spread over many.
  void expect(const std::string& records, const Table& table) {
    for (const std::string& start : {soa_line, testing::hosts_text(4000)}) {
      host(start + records);
      for (const auto& [question, expected] : table) {
        EXPECT_EQ(testing::summary_of(ask(question)), expected) << question;
      }
    }
  }

  ZoneVersion zone{name_of("example")};
  dht::sim::Simulator simulator{1};
  testing::MemoryBlocks store{simulator};
  AnswerOutcome outcome;
  wire::Bytes response;
  size_t rounds = 0;
};

const std::string no_data = "NOERROR aa | | @ SOA ttl=300 |";
const std::string no_name = "NXDOMAIN aa | | @ SOA ttl=300 |";

std::string signature(const std::string& owner, const std::string& type) {
  return fmt::format("{} RRSIG {} 13 2 3600 1 1 1 @ AA==\n", owner, type);
}

TEST_F(AnswerTest, DataAndDenials) {
  expect(R"(@ NS ns
            ns A 10.0.0.53
            www A 10.0.0.2
            www A 10.0.0.1
            www TXT hello
            mail MX 10 www
            mail MX 20 www
            mail MX 30 mx.elsewhere.
            a.b.c A 10.0.0.3)",
         {{"www A", "NOERROR aa | www A 10.0.0.1, www A 10.0.0.2 | |"},
          {"WwW TXT", "NOERROR aa | WwW TXT \"hello\" | |"},
          {"www ANY", "NOERROR aa | www A 10.0.0.1, www A 10.0.0.2 | |"},
          {"@ NS", "NOERROR aa | @ NS ns | | ns A 10.0.0.53"},
          {"mail MX",
           "NOERROR aa | mail MX 10 www, mail MX 20 www, mail MX 30 mx.elsewhere. | | www A 10.0.0.1, "
           "www A 10.0.0.2"},
          {"www AAAA", no_data},
          {"www A +do", "NOERROR aa | www A 10.0.0.1, www A 10.0.0.2 | |"},
          {"b.c A", no_data},
          {"c ANY", no_data},
          {"@ DS", no_data},
          {"nothing A", no_name},
          {"x.c A", no_name},
          {"very.deep.below.www A", no_name}});
}

TEST_F(AnswerTest, ADenialLivesNoLongerThanTheSoaRecord) {
  host("@ 60 SOA ns admin 1 1 1 1 300");
  EXPECT_EQ(testing::summary_of(ask("x A")), "NXDOMAIN aa | | @ SOA ttl=60 |");
}

TEST_F(AnswerTest, Aliases) {
  expect(R"(one CNAME Two
            two CNAME www
            www A 10.0.0.1
            dangling CNAME nothing
            away CNAME www.elsewhere.
            nested CNAME www.hosted
            ping CNAME pong
            pong CNAME ping
            referred CNAME www.sub
            sub NS ns.elsewhere.)",
         {{"one A", "NOERROR aa | one CNAME Two, two CNAME www, www A 10.0.0.1 | |"},
          {"one CNAME", "NOERROR aa | one CNAME Two | |"},
          {"one ANY", "NOERROR aa | one CNAME Two | |"},
          {"one NSEC", no_data},
          {"two MX", "NOERROR aa | two CNAME www | @ SOA ttl=300 |"},
          {"dangling A", "NXDOMAIN aa | dangling CNAME nothing | @ SOA ttl=300 |"},
          {"away A", "NOERROR aa | away CNAME www.elsewhere. | |"},
          {"nested A", "NOERROR aa | nested CNAME www.hosted | |"},
          {"ping A", "NOERROR aa | ping CNAME pong, pong CNAME ping | |"},
          {"referred A", "NOERROR aa | referred CNAME www.sub | sub NS ns.elsewhere. |"}});

  const auto ending_of = [this](const std::string& question) {
    ask(question);
    return std::pair(outcome.ending, outcome.ending == Ending::settled ? "" : outcome.open_name().to_text());
  };
  EXPECT_THAT(ending_of("one A"), ::testing::Pair(Ending::settled, ""));
  EXPECT_THAT(ending_of("away CNAME"), ::testing::Pair(Ending::settled, ""));
  EXPECT_THAT(ending_of("away A"), ::testing::Pair(Ending::alias_leaves_zone, "www.elsewhere."));
  EXPECT_THAT(ending_of("nested A"), ::testing::Pair(Ending::alias_leaves_zone, "www.hosted.example."));
  EXPECT_THAT(ending_of("referred A"), ::testing::Pair(Ending::referral, "www.sub.example."));
}

TEST_F(AnswerTest, ALongChainOfAliasesIsCut) {
  std::string text = soa_line;
  for (int step = 0; step < 40; ++step) {
    text += fmt::format("*.c{} CNAME x.c{}\n", step, step + 1);
  }
  host(text);
  EXPECT_EQ(ask("x.c0 A").answers.size(), max_aliases);
}

TEST_F(AnswerTest, Dnames) {
  const std::string label(60, 'x');
  const std::string long_name = fmt::format("{0}.{0}.{0}", label);
  expect(fmt::format(R"(old DNAME new
                        hidden.old A 10.0.0.9
                        www.new A 10.0.0.1
                        again.new CNAME www.old
                        long DNAME {})",
                     long_name),
         {{"www.old A", "NOERROR aa | old DNAME new, www.old CNAME www.new, www.new A 10.0.0.1 | |"},
          {"www.old CNAME", "NOERROR aa | old DNAME new, www.old CNAME www.new | |"},
          {"old DNAME", "NOERROR aa | old DNAME new | |"},
          {"old A", no_data},
          {"hidden.old A", "NXDOMAIN aa | old DNAME new, hidden.old CNAME hidden.new | @ SOA ttl=300 |"},
          {"again.old A",
           "NOERROR aa | old DNAME new, again.old CNAME again.new, again.new CNAME www.old, "
           "www.old CNAME www.new, www.new A 10.0.0.1 | |"},
          {long_name + ".long A", "YXDOMAIN aa | long DNAME " + long_name + " | |"}});
  expect("@ DNAME elsewhere.", {{"a.b A", "NOERROR aa | @ DNAME elsewhere., a.b CNAME a.b.elsewhere. | |"}});
}

// The cases of RFC 4592 2.2.1.
TEST_F(AnswerTest, Wildcards) {
  expect(R"(* TXT wild
            sub.* TXT tame
            host1 A 10.0.0.1
            _ssh._tcp.host1 SRV 0 0 22 host1
            subdel NS ns.elsewhere.
            *.alias CNAME host1
            x.*.empty A 10.0.0.2)",
         {{"host3 TXT", "NOERROR aa | host3 TXT \"wild\" | |"},
          {"host3 A", no_data},
          {"a.b.c.d.foo.bar TXT", "NOERROR aa | a.b.c.d.foo.bar TXT \"wild\" | |"},
          {"host1 TXT", no_data},
          {"sub.* MX", no_data},
          {"_telnet._tcp.host1 SRV", no_name},
          {"host.subdel A", "NOERROR | | subdel NS ns.elsewhere. |"},
          {"ghost.* TXT", no_name},
          {"* TXT", "NOERROR aa | * TXT \"wild\" | |"},
          {"any.alias A", "NOERROR aa | any.alias CNAME host1, host1 A 10.0.0.1 | |"},
          {"any.empty A", no_data}});
}

TEST_F(AnswerTest, Referrals) {
  const std::string referral =
      "NOERROR | | sub NS ns.sub, sub NS ns.peer | ns.sub A 10.0.0.1, ns.sub AAAA ::1, ns.peer A 10.0.0.2";
  expect(R"(sub NS ns.sub
            sub NS ns.peer
            sub DS 1 13 9 00
            ns.sub A 10.0.0.1
            ns.sub AAAA ::1
            deeper.sub NS ns.elsewhere.
            peer NS ns.peer
            ns.peer A 10.0.0.2
            mail MX 1 ns.peer)",
         {{"sub A", referral},
          {"sub NS", referral},
          {"ns.sub A", referral},
          {"a.b.deeper.sub A", referral},
          {"deeper.sub DS", referral},
          {"sub DS", "NOERROR aa | sub DS 1 13 9 00 | |"},
          {"peer DS", no_data},
          {"mail MX", "NOERROR aa | mail MX 1 ns.peer | |"}});

  // Sibling glue may be left out, but glue below the cut may not (RFC 9471 3).
  const size_t whole = ask("sub A").to_wire().size();
  EXPECT_EQ(testing::summary_of(ask("sub A", whole - 1)),
            "NOERROR | | sub NS ns.sub, sub NS ns.peer | ns.sub A 10.0.0.1, ns.sub AAAA ::1");
  EXPECT_EQ(testing::summary_of(ask("sub A", whole - 17)),
            "NOERROR tc | | sub NS ns.sub, sub NS ns.peer | ns.sub A 10.0.0.1");
}

TEST_F(AnswerTest, WhatDoesNotFitIsTruncatedAtAnySize) {
  host(soa_line + "alias CNAME mail\nmail MX 1 a.elsewhere.\nmail MX 2 b.elsewhere.");
  const std::string whole = testing::summary_of(ask("alias MX"));
  const size_t size = response.size();
  EXPECT_EQ(size, 31U + 19 + 27 + 18);
  EXPECT_EQ(testing::summary_of(ask("alias MX", size)), whole);
  for (size_t room = 31; room < size; ++room) {
    EXPECT_EQ(testing::summary_of(ask("alias MX", room)), "NOERROR aa tc | | |");
  }
}

TEST_F(AnswerTest, AResponseMayOutgrowTheReachOfCompression) {
  std::string text = soa_line;
  for (int server = 0; server < 1000; ++server) {
    text += fmt::format("sub NS n{0:03}.sub\nn{0:03}.sub A 10.0.0.1\n", server);
  }
  host(text);
  const wire::Message referral = ask("sub A", wire::max_message_size);
  ASSERT_EQ(referral.additional.size(), 1000U);
  EXPECT_EQ(referral.additional.back().owner.to_text(), "n999.sub.example.");
}

TEST_F(AnswerTest, TheBucketsOfANamesAncestorsAreAskedForTogether) {
  host(testing::hosts_text(4000) + "sub NS ns.elsewhere.\na.b.c.d A 10.0.0.1");
  EXPECT_EQ(ask("a.b.c.d A").answers.size(), 1U);
  EXPECT_EQ(rounds, 2U);
  EXPECT_GT(store.most_at_once, 1U);

  host(testing::hosts_text(4000) + "a.b.c.d A 10.0.0.1");
  store.reads = 0;
  ask("a.b.c.d A");
  EXPECT_EQ(store.reads, 2U) << "without cuts, the index and one bucket are enough";
}

TEST_F(AnswerTest, NsecProofs) {
  const std::string soa = "| | @ SOA ttl=300, @ RRSIG SOA, ";
  expect(signature("@", "SOA") + signature("www", "A") + signature("www", "NSEC") + signature("*.w", "TXT") +
             signature("safe", "DS") + R"(@ NSEC a.ent SOA
                                          a.ent NSEC open A
                                          open NS ns.elsewhere.
                                          open NSEC safe NS
                                          safe NS ns.elsewhere.
                                          safe DS 1 13 9 00
                                          safe NSEC *.w NS DS
                                          *.w TXT wild
                                          *.w NSEC m.w TXT
                                          m.w NSEC www A
                                          www A 10.0.0.1
                                          www NSEC @ A)",
         {{"www A +do", "NOERROR aa | www A 10.0.0.1, www RRSIG A | |"},
          {"www A", "NOERROR aa | www A 10.0.0.1 | |"},
          {"www RRSIG", "NOERROR aa | www RRSIG A | |"},
          {"www MX +do", "NOERROR aa " + soa + "www NSEC, www RRSIG NSEC |"},
          {"ent A +do", "NOERROR aa " + soa + "@ NSEC |"},
          {"p A +do", "NXDOMAIN aa " + soa + "open NSEC, @ NSEC |"},
          {"b A +do", "NXDOMAIN aa " + soa + "@ NSEC |"},
          {"x.www A +do", "NXDOMAIN aa " + soa + "www NSEC, www RRSIG NSEC |"},
          {"p A", no_name},
          {"z.w TXT +do", "NOERROR aa | z.w TXT \"wild\", z.w RRSIG TXT | m.w NSEC |"},
          {"z.w A +do", "NOERROR aa " + soa + "m.w NSEC, *.w NSEC |"},
          {"x.open A +do", "NOERROR | | open NS ns.elsewhere., open NSEC |"},
          {"x.safe A +do", "NOERROR | | safe NS ns.elsewhere., safe DS 1 13 9 00, safe RRSIG DS |"}});
}

// The names of the zone in RFC 5155 appendix A, and the responses of its appendix B.
TEST_F(AnswerTest, Nsec3Proofs) {
  std::string records = signature("@", "SOA") + R"(@ NSEC3PARAM 1 0 12 aabbccdd
                                                   c NS ns.elsewhere.
                                                   ns1 A 10.0.0.1
                                                   *.w MX 1 mx.elsewhere.
                                                   x.w MX 1 mx.elsewhere.
                                                   x.y.w MX 1 mx.elsewhere.
                                                   )";
  std::map<std::string, std::string> owners;
  for (const char* name :
       {"@", "a", "ai", "ns1", "ns2", "w", "*.w", "x.w", "y.w", "x.y.w", "xx", "2t7b4g4vsa5smi47k61mv5bv1a22bojr"}) {
    const HashedLabel label = nsec3_label(*wire::Name::from_text(name, zone.apex), {12, {0xaa, 0xbb, 0xcc, 0xdd}});
    const std::string owner(label.begin() + 1, label.end());
    owners[owner.substr(0, 4)] = owner;
    records += fmt::format("{0} NSEC3 1 1 12 aabbccdd {0}\n", owner);
  }
  ASSERT_EQ(owners["0p9m"], "0p9mhaveqvm6t7vbl5lop2u3t2rp3tom");
  const auto proof = [&owners](std::initializer_list<const char*> starts) {
    std::string text;
    for (const char* start : starts) {
      text += ", " + owners.at(start) + " NSEC3";
    }
    return text + " |";
  };
  const std::string soa = "| | @ SOA ttl=300, @ RRSIG SOA";
  expect(records, {{"a.c.x.w A +do", "NXDOMAIN aa " + soa + proof({"b4um", "0p9m", "35mt"})},
                   {"ns1 MX +do", "NOERROR aa " + soa + proof({"2t7b"})},
                   {"y.w A +do", "NOERROR aa " + soa + proof({"ji6n"})},
                   {"mc.c MX +do", "NOERROR | | c NS ns.elsewhere." + proof({"0p9m", "35mt"})},
                   {"c DS +do", "NOERROR aa " + soa + proof({"0p9m", "35mt"})},
                   {"a.z.w MX +do", "NOERROR aa | a.z.w MX 1 mx.elsewhere. |" + proof({"q04j"}).substr(1)},
                   {"a.z.w AAAA +do", "NOERROR aa " + soa + proof({"k8ud", "q04j", "r53b"})},
                   {"@ DS +do", "NOERROR aa " + soa + proof({"0p9m"})},
                   {owners["0p9m"] + " NSEC3", no_name}});
}

}  // namespace
}  // namespace trihop::resolver
