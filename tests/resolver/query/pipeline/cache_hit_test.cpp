#include <gtest/gtest.h>

#include "resolver/node/sim/simulated_cluster.h"
#include "resolver/query/pipeline/warm_responder.h"
#include "resolver/query/recursion/forward/upstream.h"
#include "tests/resolver/query/pipeline/allocations.h"
#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

/// Gives an alias, whose target has an address and nothing else.
class AliasingUpstream final : public Upstream {
 public:
  dht::Task<wire::Result<wire::Message>> exchange(dht::Address /*server*/, wire::Message query) override {
    wire::Message response = query.response();
    response.answers.push_back(wire::parse_record("www.test. 60 CNAME host.test.").value());
    if (query.questions[0].type == wire::RrType::a) {
      response.answers.push_back(wire::parse_record("host.test. 60 A 192.0.2.7").value());
    } else {
      response.authority.push_back(wire::parse_record("test. 60 SOA ns. admin. 1 2 3 4 60").value());
    }
    co_return response;
  }
};

TEST(CacheHit, AllocatesNothingOnAQueryThread) {
  AliasingUpstream upstream;
  SimulatedCluster cluster(1);
  ASSERT_TRUE(cluster.options().recursion.rules.add("198.51.100.1"));
  cluster.options().recursion.upstream = &upstream;
  ASSERT_TRUE(cluster.grow_to(1));
  WarmResponder warm(cluster.node(0).serving());
  const DnsClient client{dht::Address::parse("127.0.0.1:4000").value(), Transport::udp};
  wire::Bytes buffer(wire::max_message_size);

  for (const wire::RrType type : {wire::RrType::a, wire::RrType::mx}) {
    wire::Message query = wire::Message::query(wire::Name::from_text("Www.Test").value(), type);
    query.header.rd = true;
    query.edns.emplace();
    const wire::Bytes packet = query.to_wire();
    const size_t before_miss = testing::allocation_count();
    cluster.finish(cluster.node(0).responder().respond({packet, client}));
    EXPECT_GT(testing::allocation_count(), before_miss);

    QuerySlot slot;
    slot.packet = packet;
    slot.client = client;
    slot.buffer = buffer.data();
    const size_t before_hit = testing::allocation_count();
    warm.answer({&slot, 1}, cluster.host(0).machine.clock.now(), 0);
    EXPECT_EQ(testing::allocation_count(), before_hit);
    ASSERT_EQ(slot.outcome, QuerySlot::Outcome::answered);
    EXPECT_EQ(wire::Message::parse(slot.response()).value().answers.size(), type == wire::RrType::a ? 2 : 1);
  }
}

}  // namespace
}  // namespace trihop::resolver
