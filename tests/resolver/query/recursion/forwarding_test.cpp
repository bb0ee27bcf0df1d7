#include "tests/resolver/query/recursion/site.h"

namespace trihop::resolver {
namespace {

using Forwarding = Site;
using wire::Message;

/// A server that gives these answers to whatever it is asked.
auto always(std::vector<wire::Record> answers) {
  return [answers = std::move(answers)](const Message&, Message& response) { response.answers = answers; };
}

TEST_F(Forwarding, ASilentUpstreamIsPassedOverAndThenAvoided) {
  start(1, {first, second});
  servers_[first].is_silent = true;
  EXPECT_EQ(ask(0, "a.test"), "192.0.2.7");
  const dht::Instant before = now();
  EXPECT_EQ(ask(0, "b.test"), "192.0.2.7");
  EXPECT_LT(now() - before, 20ms);

  servers_[first].is_silent = false;
  run_for(Forwarder::penalty);
  ask(0, "c.test");
  EXPECT_EQ(servers_[second].queries.size(), 2);
}

TEST_F(Forwarding, AnErrorSendsTheQueryOnAndTheLastIsRememberedBriefly) {
  start(1, {first, second});
  servers_[first].respond = [](const Message&, Message& response) { response.header.rcode = wire::Rcode::refused; };
  EXPECT_EQ(ask(0, "a.test"), "192.0.2.7");
  servers_[second].respond = servers_[first].respond;
  EXPECT_EQ(ask(0, "b.test") + ask(0, "b.test"), "SERVFAILSERVFAIL");
  EXPECT_EQ(servers_[second].queries.size(), 2);
  servers_[second].respond = nullptr;
  run_for(SharedAnswers::failure_lifetime);
  EXPECT_EQ(ask(0, "b.test"), "192.0.2.7");
}

TEST_F(Forwarding, AResponseToAnotherQuestionIsNotTaken) {
  start(1);
  servers_[first].respond = [](const Message&, Message& response) { response = query("other.test").response(); };
  EXPECT_EQ(ask(0, "a.test"), "SERVFAIL");
}

TEST_F(Forwarding, AnAliasIntoAnotherSuffixIsAskedOfThatSuffixsUpstream) {
  start(1, {"a.test=198.51.100.1", "corp.test=198.51.100.2"});
  servers_[first].respond = always(records({"www.a.test. CNAME www.corp.test.", "www.corp.test. A 192.0.2.66"}));
  EXPECT_EQ(ask(0, "www.a.test"), "www.corp.test., 192.0.2.7");
  EXPECT_EQ(ask(0, "uncovered.test"), "REFUSED");
}

TEST_F(Forwarding, ALoopIsDetectedAndTheOtherUpstreamUsed) {
  start(3, {first, "b.test=198.51.100.1", "b.test=198.51.100.2"});
  servers_[first].forwards_to = &cluster_.node(home_of("a.test"));
  const dht::Instant before = now();
  const Message response = resolve(home_of("a.test"), "a.test");
  EXPECT_EQ(summary(response), "SERVFAIL");
  EXPECT_NE(response.edns->errors().at(0).text.find("forwarding loop"), std::string::npos);
  EXPECT_LT(now() - before, 2s);
  EXPECT_LE(upstream_queries(), 3);
  EXPECT_EQ(ask(0, "www.b.test"), "192.0.2.7");
  const std::vector<dht::Problem> problems = cluster_.finish(cluster_.node(0).status().survey()).problems;
  ASSERT_EQ(problems.size(), 1U);
  EXPECT_EQ(problems[0].kind, "forwarding_loop");
  // What is left of the loop must end before the nodes do.
  run_for(10s);
}

TEST_F(Forwarding, DoAndCdGoUpstreamAndAdOnlyToClientsThatAsk) {
  start(2);
  servers_[first].respond = [](const Message& query, Message& response) {
    response.header.ad = !query.header.cd;
    response.answers =
        records({"a.test. A 192.0.2.7", "a.test. RRSIG A 13 2 300 20300101000000 20200101000000 1 test. AAAA"});
  };
  for (int flags = 0; flags < 8; ++flags) {
    Message asked = query("a.test");
    asked.header.ad = (flags & 1) != 0;
    asked.header.cd = (flags & 2) != 0;
    asked.edns->dnssec_ok = (flags & 4) != 0;
    const Message cold = cluster_.finish(send(0, asked));
    for (const Message& response : {cold, ask_warm(0, asked).value()}) {
      EXPECT_EQ(response.header.ad, !asked.header.cd && (asked.header.ad || asked.edns->dnssec_ok)) << flags;
      EXPECT_EQ(response.header.cd, asked.header.cd);
      EXPECT_EQ(response.answers.size(), asked.edns->dnssec_ok ? 2 : 1);
    }
  }
  EXPECT_EQ(upstream_queries(), 4);
}

class HostedAndOutside : public Site {
 protected:
  void SetUp() override {
    start(3, {first, "ruled.inside.test=198.51.100.2"});
    host(R"($ORIGIN inside.test.
$TTL 60
@ SOA ns admin 1 2 3 4 5
@ NS ns
ns A 192.0.2.1
www CNAME cdn.outside.test.
deep CNAME www.child
child NS ns.child
ns.child A 203.0.113.1
glueless NS ns.outside.test.
ruled NS ns.child
)");
  }
};

TEST_F(HostedAndOutside, AnAliasThatLeavesIsFollowedOnlyForThoseWhoMayRecurse) {
  const Message response = resolve(1, "www.inside.test");
  EXPECT_EQ(summary(response), "cdn.outside.test., 192.0.2.7");
  EXPECT_TRUE(response.header.aa && response.header.ra && !response.header.ad);
  EXPECT_EQ(summary(cluster_.finish(send(1, query("www.inside.test"), "192.0.2.200"))), "cdn.outside.test.");
  EXPECT_EQ(summary(cluster_.finish(send(1, query("cdn.outside.test"), "192.0.2.200"))), "REFUSED");
  EXPECT_EQ(ask(1, "nope.inside.test"), "NXDOMAIN");
  EXPECT_EQ(upstream_queries(), 1);
}

TEST_F(HostedAndOutside, HostedDataWinsOverWhatAnUpstreamSaysOfIt) {
  servers_[first].respond = always(records({"in.outside.test. CNAME ns.inside.test.", "ns.inside.test. A 192.0.2.66"}));
  EXPECT_EQ(ask(1, "in.outside.test"), "ns.inside.test., 192.0.2.1");
  EXPECT_FALSE(ask_warm(1, query("in.outside.test")));
}

TEST_F(HostedAndOutside, AliasesThatLoopBetweenThemFail) {
  servers_[first].respond = always(records({"cdn.outside.test. CNAME www.inside.test."}));
  EXPECT_EQ(ask(1, "www.inside.test"), "SERVFAIL");
}

TEST_F(HostedAndOutside, ADelegationIsFollowedToItsOwnServers) {
  servers_["203.0.113.1"].respond = [](const Message& query, Message& response) {
    if (query.questions[0].name.first_label() == "www") {
      response.answers = records({"www.child.inside.test. A 192.0.2.10"});
    } else {
      response.authority = records({"grand.child.inside.test. NS ns.grand.child.inside.test."});
      response.additional = records({"ns.grand.child.inside.test. A 203.0.113.2"});
    }
  };
  servers_["203.0.113.2"].respond = always(records({"x.grand.child.inside.test. A 192.0.2.11"}));
  EXPECT_EQ(ask(1, "www.child.inside.test"), "192.0.2.10");
  EXPECT_EQ(ask(2, "deep.inside.test"), "www.child.inside.test., 192.0.2.10");
  EXPECT_EQ(ask(2, "x.grand.child.inside.test"), "192.0.2.11");
  EXPECT_EQ(servers_["203.0.113.1"].queries.size(), 2);
  EXPECT_FALSE(servers_["203.0.113.1"].queries[0].header.rd);
  EXPECT_EQ(upstream_queries(), 0);
  EXPECT_EQ(cluster_.finish(send(1, query("www.child.inside.test"), "192.0.2.200")).authority.at(0).type,
            wire::RrType::ns);
}

TEST_F(HostedAndOutside, AServerCannotRedirectNamesAboveItsOwn) {
  for (const auto& [server, child] : {std::pair("203.0.113.1", "child"), std::pair("198.51.100.2", "ruled")}) {
    const std::string name = fmt::format("www.{}.inside.test.", child);
    const std::string target = fmt::format("www.{}.inside.other.", child);
    servers_[server].respond = always(records({"test. DNAME other.", fmt::format("{} CNAME {}", name, target)}));
    EXPECT_EQ(ask(1, name), target + ", 192.0.2.7");
  }
}

TEST_F(HostedAndOutside, ADelegationMayLackGlueHaveARuleOrBeDead) {
  servers_["192.0.2.7"].respond = always(records({"a.glueless.inside.test. A 192.0.2.12"}));
  EXPECT_EQ(ask(1, "a.glueless.inside.test"), "192.0.2.12");
  EXPECT_EQ(ask(1, "a.ruled.inside.test"), "192.0.2.7");
  EXPECT_EQ(servers_[second].queries.size(), 1);
  servers_["203.0.113.1"].is_silent = true;
  EXPECT_EQ(ask(1, "a.child.inside.test"), "192.0.2.7");
}

}  // namespace
}  // namespace trihop::resolver
