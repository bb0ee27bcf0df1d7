#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using Repairs = ClusterTest;

TEST_F(Repairs, CopiesAreRebuiltAfterTwoHoldersDie) {
  ASSERT_NO_FATAL_FAILURE(start_with(7));
  const size_t before = blocks_stored();
  const auto [holders, outsider] = holders_and_outsider();
  cluster_.host(holders[0]).crash();
  cluster_.host(holders[1]).crash();
  EXPECT_EQ(failures_at(outsider), 0U);
  EXPECT_FALSE(status(outsider).settled);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(blocks_stored(), before);
}

TEST_F(Repairs, AHungHolderCostsAFewRoundTripsAndOnlyOnce) {
  ASSERT_NO_FATAL_FAILURE(start_with(7));
  const auto [holders, outsider] = holders_and_outsider();
  const auto time_query = [this, node = outsider] {
    const dht::Instant start = cluster_.simulator().now();
    EXPECT_EQ(edition_at(node), 1);
    return cluster_.simulator().now() - start;
  };
  const dht::Duration usual = time_query();
  cluster_.host(holders[0]).machine.port.set_unplugged(true);
  cluster_.host(holders[1]).machine.port.set_unplugged(true);
  EXPECT_LT(time_query(), usual + 30ms);
  EXPECT_LT(time_query(), usual + 5ms);
}

TEST_F(Repairs, AZoneThatHasLostABlockIsNamedAndHealedByTheSameImport) {
  ASSERT_NO_FATAL_FAILURE(start_with(8));
  const auto [holders, outsider] = holders_and_outsider();
  for (const size_t holder : holders) {
    for (const dht::BlockEntry& entry : cluster_.host(holder).machine.disk.contents().blocks) {
      cluster_.host(holder).machine.disk.corrupt(entry.ref.digest);
    }
  }
  const wire::Message response = ask(outsider, 0);
  EXPECT_EQ(response.header.rcode, wire::Rcode::servfail);
  run_for(5s);
  EXPECT_THAT(status(outsider).damaged, testing::ElementsAre(apex_));

  EXPECT_GT(import(outsider, 1).value().blocks_sent, 0U);
  EXPECT_EQ(failures_at(outsider), 0U);
  run_for(1s);
  EXPECT_THAT(status(outsider).damaged, testing::IsEmpty());
}

TEST_F(Repairs, TheDeathOfEveryHolderIsDamageUntilOneReturns) {
  cluster_.options().cluster.enrolment.stated.replicas = 1;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const auto [holders, outsider] = holders_and_outsider();
  cluster_.host(holders.at(0)).crash();
  EXPECT_EQ(ask(outsider, 0).header.rcode, wire::Rcode::servfail);
  ASSERT_TRUE(cluster_.settle());
  EXPECT_THAT(status(outsider).damaged, testing::ElementsAre(apex_));

  cluster_.host(holders[0]).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(failures_at(outsider), 0U);
  run_for(5s);
  EXPECT_THAT(status(outsider).damaged, testing::IsEmpty());
}

TEST_F(Repairs, RotIsFoundThoughNobodyAsks) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  dht::sim::SimDisk& disk = cluster_.host(1).machine.disk;
  const dht::Digest digest = disk.contents().blocks.at(0).ref.digest;
  disk.corrupt(digest);
  EXPECT_TRUE(cluster_.simulator().run_until([&] { return disk.intact(digest) != nullptr; }, 5min, 1s));
}

TEST_F(Repairs, AQuietClusterCostsTheSameHoweverMuchItStores) {
  const auto bytes_per_second = [this] {
    run_for(20s);
    const uint64_t before = cluster_.fabric().bytes_carried();
    run_for(100s);
    return (cluster_.fabric().bytes_carried() - before) / 100 / cluster_.size();
  };
  ASSERT_TRUE(cluster_.grow_to(6));
  const uint64_t empty = bytes_per_second();
  names_ = 10'000;
  ASSERT_TRUE(import(0, 1));
  EXPECT_LT(bytes_per_second(), empty * 11 / 10);
  EXPECT_LT(empty, 4000U);
}

TEST_F(Repairs, ThousandsOfNewZonesAreTakenInAtOnce) {
  ASSERT_TRUE(cluster_.grow_to(1));
  std::vector<ZoneImport> zones;
  for (size_t index = 0; index < 5000; ++index) {
    zones.push_back({host_name(index)});
    zones.back().records.append(wire::parse_record("@ SOA ns admin 1 1 1 1 1", zones.back().apex).value());
  }
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).importer().import(std::move(zones), {})));
  run_for(250ms);
  EXPECT_EQ(cluster_.node(0).cluster().storage().inventory.refs().size(), 5000U);
}

TEST_F(Repairs, AColdQueryCostsOneRoundTripForEachLevelOfBlocks) {
  ASSERT_NO_FATAL_FAILURE(start_with(8));
  cluster_.fabric().conditions() = {.least_delay = 5ms, .most_delay = 5ms};
  run_for(20s);
  const size_t outsider = holders_and_outsider().second;
  ASSERT_EQ(edition_at(outsider), 1);
  const dht::Instant start = cluster_.simulator().now();
  EXPECT_EQ(edition_at(outsider), 1);
  EXPECT_GE(cluster_.simulator().now() - start, 10ms);
  EXPECT_LT(cluster_.simulator().now() - start, 25ms) << "there is one index above the buckets";
}

TEST_F(ClusterTest, ATryAtADeadNodeIsCountedBesideTheHops) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  const size_t outsider = holders_and_outsider().second;
  const auto trace = [&] { return cluster_.finish(cluster_.node(outsider).trace(host_name(0))).value(); };
  const Trace before = trace();
  EXPECT_EQ(before.location.failed_tries, 0U);
  crash({index_of(before.location.path.back())});
  const dht::Location after = cluster_.finish(cluster_.node(outsider).cluster().router().locate(before.key)).value();
  EXPECT_EQ(after.hops(), 1U);
  EXPECT_EQ(after.failed_tries, 1U);
}

}  // namespace
}  // namespace trihop::resolver
