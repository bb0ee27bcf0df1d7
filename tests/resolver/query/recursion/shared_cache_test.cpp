#include "tests/resolver/query/recursion/site.h"

namespace trihop::resolver {
namespace {

using SharedCache = Site;
using wire::Message;

TEST_F(SharedCache, ManyClientsAtManyNodesCostOneUpstreamQuery) {
  start(5);
  servers_[first].delay = 900ms;
  std::vector<Message> responses(40);
  dht::Scope clients(cluster_.simulator());
  for (size_t client = 0; client < responses.size(); ++client) {
    clients.spawn_into(responses[client], send(client % 5, query(client % 2 == 0 ? "a.test" : "A.Test")));
  }
  run_for(1s);
  for (const Message& response : responses) {
    EXPECT_EQ(summary(response), "192.0.2.7");
  }
  EXPECT_EQ(upstream_queries(), 1);
}

TEST_F(SharedCache, TtlsCountDownThoughClocksDisagree) {
  start(3);
  cluster_.host(1).machine.clock.jump_forward(2s);
  cluster_.host(2).machine.clock.shift_calendar(-86400);
  EXPECT_EQ(resolve(0, "a.test").answers.at(0).ttl, 300);
  run_for(10s);
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_EQ(resolve(node, "a.test").answers.at(0).ttl, 290);
    EXPECT_EQ(ask_warm(node, query("a.test")).value().answers.at(0).ttl, 290);
  }
}

TEST_F(SharedCache, TheWarmPathKeepsTheClientsSpellingAndTruncates) {
  start(1);
  EXPECT_FALSE(ask_warm(0, query("www.test")));
  ask(0, "www.test");
  const Message response = ask_warm(0, query("wWw.Test")).value();
  EXPECT_EQ(response.header, (wire::Header{.id = 77, .qr = true, .rd = true, .ra = true}));
  EXPECT_EQ(response.answers.at(0).owner.to_text(), "wWw.Test.");
  const Message cut = ask_warm(0, query("www.test"), 30).value();
  EXPECT_TRUE(cut.header.tc && cut.answers.empty());
}

TEST_F(SharedCache, ADenialLastsForItsSoaMinimumAndNotAtAllWithoutOne) {
  start(3);
  servers_[first].respond = [](const Message& query, Message& response) {
    response.header.rcode = wire::Rcode::nxdomain;
    if (query.questions[0].name.first_label() == "gone") {
      response.authority = records({"test. 900 SOA ns. admin. 1 2 3 4 20"});
    }
  };
  EXPECT_EQ(resolve(0, "gone.test").authority.at(0).ttl, 20);
  EXPECT_EQ(ask(1, "gone.test") + ask(2, "gone.test"), "NXDOMAINNXDOMAIN");
  EXPECT_EQ(upstream_queries(), 1);
  run_for(21s);
  ask(1, "gone.test");
  ask(1, "bare.test");
  ask(1, "bare.test");
  EXPECT_EQ(upstream_queries(), 4);
}

TEST_F(SharedCache, APopularNameIsRefreshedOnceBeforeItExpires) {
  start(3);
  servers_[first].ttl = 20;
  for (size_t node = 0; node < 3; ++node) {
    ask(node, "a.test");
  }
  run_for(18500ms);
  const size_t home = home_of("a.test");
  for (const size_t node : {(home + 1) % 3, (home + 2) % 3}) {
    EXPECT_FALSE(ask_warm(node, query("a.test")));
    EXPECT_TRUE(ask_warm(node, query("a.test")));
    EXPECT_EQ(resolve(node, "a.test").answers.at(0).ttl, 2);
    run_for(100ms);
  }
  run_for(3s);
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_EQ(ask_warm(node, query("a.test")).value().answers.at(0).ttl, 17);
  }
  EXPECT_EQ(upstream_queries(), 2);
}

TEST_F(SharedCache, AnExpiredAnswerIsServedAtAnyNodeWhileTheUpstreamIsDown) {
  start(4);
  ask(home_of("a.test"), "a.test");
  run_for(301s);
  servers_[first].is_silent = true;
  for (size_t node = 0; node < 4; ++node) {
    const Message response = resolve(node, "a.test");
    EXPECT_EQ(response.answers.at(0).ttl, stale_ttl);
    EXPECT_EQ(response.edns->errors().at(0).code, wire::EdeCode::stale_answer);
  }
  EXPECT_EQ(ask(0, "unknown.test"), "SERVFAIL");

  servers_[first].is_silent = false;
  const size_t home = home_of("a.test");
  for (const size_t node : {home, (home + 1) % 4}) {
    for (int round = 0; round < 2; ++round) {
      run_for(3s);
      ask(node, "a.test");
    }
    EXPECT_GT(resolve(node, "a.test").answers.at(0).ttl, 280);
  }
}

TEST_F(SharedCache, ARestartedNodeIsWarmAtOnce) {
  start(4);
  for (int name = 0; name < 40; ++name) {
    ask(1, fmt::format("n{}.test", name));
  }
  run_for(1s);
  cluster_.host(1).start();
  cluster_.simulator().run_until([this] { return cluster_.host(1).is_up(); }, 10s, 1ms);
  for (int name = 0; name < 40; ++name) {
    EXPECT_EQ(ask(1, fmt::format("n{}.test", name)), "192.0.2.7");
  }
  EXPECT_EQ(upstream_queries(), 40);
}

TEST_F(SharedCache, AHungHomeCostsAShortDelay) {
  start(4);
  const size_t home = home_of("a.test");
  cluster_.host(home).machine.port.set_unplugged(true);
  const dht::Instant before = now();
  EXPECT_EQ(ask((home + 1) % 4, "a.test"), "192.0.2.7");
  EXPECT_LT(now() - before, 250ms);
}

TEST_F(SharedCache, ANodeWithNoUpstreamIsPassedOverAsAHome) {
  start(3);
  const size_t home = home_of("a.test");
  cluster_.host(home).options.recursion = {};
  cluster_.host(home).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(ask((home + 1) % 3, "a.test") + ask((home + 2) % 3, "a.test"), "192.0.2.7192.0.2.7");
  EXPECT_EQ(ask(home, "a.test"), "REFUSED");
  EXPECT_EQ(upstream_queries(), 1);
}

class Flush : public Site {
 protected:
  FlushReport flush(size_t node, std::string_view name) {
    return cluster_.finish(cluster_.node(node).caching().flushes().flush(wire::Name::from_text(name).value()));
  }

  void change_address() {
    servers_[first].respond = [](const Message& query, Message& response) {
      response.answers = records({query.questions[0].name.to_text() + " 300 A 192.0.2.8"});
    };
  }
};

TEST_F(Flush, DropsANameAndThoseBelowItOnEveryNode) {
  start(3);
  for (size_t node = 0; node < 3; ++node) {
    ask(node, "a.test");
    ask(node, "www.a.test");
    ask(node, "b.test");
  }
  change_address();
  const FlushReport report = flush(1, "A.test");
  EXPECT_EQ(report.nodes, 3);
  EXPECT_EQ(report.answers, 6);
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_EQ(ask(node, "a.test") + ask(node, "www.a.test") + ask(node, "b.test"), "192.0.2.8192.0.2.8192.0.2.7");
  }
  EXPECT_EQ(flush(2, ".").answers, 9);
}

TEST_F(Flush, IsNotUndoneByAnAnswerOnItsWay) {
  start(3);
  servers_[first].delay = 500ms;
  dht::Scope clients(cluster_.simulator());
  for (size_t node = 0; node < 3; ++node) {
    clients.spawn(send(node, query("a.test")));
  }
  run_for(200ms);
  change_address();
  flush(0, "a.test");
  run_for(3s);
  for (size_t node = 0; node < 3; ++node) {
    EXPECT_EQ(ask(node, "a.test"), "192.0.2.8");
  }
}

TEST_F(Flush, IsNotUndoneByAHomeThatMissedIt) {
  start(3);
  const size_t home = home_of("a.test");
  const size_t other = (home + 1) % 3;
  ask(other, "a.test");
  change_address();
  cluster_.host(home).machine.port.set_unplugged(true);
  EXPECT_EQ(flush(other, "a.test").unreached.size(), 1);
  cluster_.host(home).machine.port.set_unplugged(false);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(ask(other, "a.test"), "192.0.2.8");
}

TEST_F(SharedCache, AFloodOfOneOffNamesLeavesThePopularOnesAndTheBound) {
  cluster_.options().cache_bytes = 64 << 10;
  start(1);
  for (int round = 0; round < 2; ++round) {
    for (int name = 0; name < 50; ++name) {
      ask(0, fmt::format("popular{}.test", name));
    }
  }
  for (int name = 0; name < 1000; ++name) {
    ask(0, fmt::format("once{}.test", name));
  }
  for (int name = 0; name < 50; ++name) {
    EXPECT_TRUE(ask_warm(0, query(fmt::format("popular{}.test", name))));
  }
  Node& node = cluster_.node(0);
  EXPECT_GT(node.caching().usage().evictions, 800);
  EXPECT_LE(node.caching().usage().bytes + node.serving().blocks.usage().budget, 64 << 10);
}

TEST_F(SharedCache, WithNoMemoryNothingIsKept) {
  cluster_.options().cache_bytes = 0;
  start(5);
  host("$ORIGIN inside.test.\n@ 60 SOA ns admin 1 2 3 4 5\n@ 60 NS ns\nns 60 A 192.0.2.1\n");
  for (size_t node = 0; node < 5; ++node) {
    EXPECT_EQ(ask(node, "a.test"), "192.0.2.7");
    const dht::Instant before = now();
    EXPECT_EQ(ask(node, "ns.inside.test"), "192.0.2.1");
    EXPECT_LT(now() - before, 6ms) << "one block should cost one round trip, and a read from disk";
  }
  for (size_t node = 0; node < 5; ++node) {
    EXPECT_EQ(cluster_.node(node).caching().usage().answers + cluster_.node(node).serving().blocks.usage().blocks, 0);
  }
}

TEST_F(SharedCache, AHungHolderOfABlockCostsMilliseconds) {
  cluster_.options().cache_bytes = 0;
  start(5);
  host("$ORIGIN inside.test.\n@ 60 SOA ns admin 1 2 3 4 5\n@ 60 NS ns\nns 60 A 192.0.2.1\n");
  const size_t hung = home_of("ns.inside.test");
  cluster_.host(hung).machine.port.set_unplugged(true);
  for (size_t step = 1; step < 5; ++step) {
    const dht::Instant before = now();
    EXPECT_EQ(ask((hung + step) % 5, "ns.inside.test"), "192.0.2.1");
    EXPECT_LT(now() - before, 30ms);
  }
}

TEST_F(SharedCache, TraceShowsWhoHasACopy) {
  start(4);
  const size_t asker = (home_of("a.test") + 1) % 4;
  ask(asker, "a.test");
  const Trace trace = cluster_.finish(cluster_.node(asker).trace(wire::Name::from_text("a.test").value())).value();
  const auto is_cached = [](const auto& copy) { return copy.second->holding == dht::Sighting::Holding::cached; };
  EXPECT_EQ(std::count_if(trace.copies.begin(), trace.copies.end(), is_cached), 2);
}

}  // namespace
}  // namespace trihop::resolver
