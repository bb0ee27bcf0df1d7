#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using testing::AllOf;
using testing::IsEmpty;

/// A zone of this many names takes about 8 MB, which is several lots.
constexpr size_t many_names = 30'000;

class Disks : public ClusterTest {
 protected:
  dht::BlockStore& store(size_t node) { return cluster_.node(node).cluster().storage().store; }
  dht::Position position() { return cluster_.node(0).cluster().consensus().ledger.position(); }

  dht::Result<ImportResult> import_large(const wire::Name& apex) {
    std::vector<ZoneImport> zones;
    zones.push_back({apex});
    zones[0].records.append(wire::parse_record("@ SOA ns admin 9 1 1 1 1", apex).value());
    for (size_t i = 0; i < many_names; ++i) {
      zones[0].records.append(wire::parse_record(fmt::format("h{} TXT {:y<250}", i, i), apex).value());
    }
    return without_blame(cluster_.finish(cluster_.node(0).importer().import(std::move(zones), {})));
  }

  const wire::Name other_ = wire::Name::from_text("other.test").value();
};

TEST_F(Disks, AnImportThatCannotFitIsRefusedBeforeAnythingIsStored) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const size_t before = blocks_stored();
  disk(1).set_size(5 << 20);
  disk(2).set_size(5 << 19);
  EXPECT_THAT(import_large(other_).error(), AllOf(HasSubstr("does not fit"), HasSubstr("MiB"), HasSubstr("is full")));
  EXPECT_EQ(blocks_stored(), before);
  EXPECT_TRUE(import(1, 2));
}

TEST_F(Disks, OneSmallDiskAmongThreeRefusesNoImport) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  disk(0).set_size(1 << 20);
  EXPECT_TRUE(import_large(other_));
}

TEST_F(Disks, TheCapacityCountsOnlyWhatANodeLacks) {
  cluster_.options().cluster.node.capacity = 12 << 20;
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  ASSERT_TRUE(import_large(other_));
  EXPECT_TRUE(import_large(other_));
  EXPECT_THAT(import_large(apex_).error(), AllOf(HasSubstr("does not fit"), HasSubstr("--capacity")));
  EXPECT_FALSE(store(0).is_out_of_room());
}

TEST_F(Disks, WritesInFlightCountAgainstTheCapacity) {
  cluster_.options().cluster.node.capacity = 100'000;
  ASSERT_TRUE(cluster_.grow_to(1));
  dht::Scope puts(cluster_.node(0).environment().clock);
  for (const uint8_t filling : {1, 2}) {
    const dht::SharedBytes content = dht::share(dht::Bytes(99'000, filling));
    puts.spawn(store(0).put({{{dht::Digest::of(*content)}, content}}, 1));
  }
  run_for(100ms);
  EXPECT_EQ(store(0).bytes(), 99'000U);
  EXPECT_TRUE(store(0).is_out_of_room());
}

TEST_F(Disks, TheBlocksOfAFailedImportGoAtOnceFromEveryNode) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const size_t before = blocks_stored();
  disk(1).set_quota(5 << 20);
  disk(2).set_quota(5 << 20);
  for (const wire::Name& apex : {other_, apex_}) {
    EXPECT_THAT(import_large(apex).error(), HasSubstr("quota"));
    EXPECT_GT(blocks_stored(), before);
    run_for(5s);
    EXPECT_EQ(blocks_stored(), before);
  }
  EXPECT_EQ(failures_at(1), 0U);
  EXPECT_TRUE(import(1, 2));
}

TEST_F(Disks, GivingUpAWriteToOneZoneShutsOutNoWriteToAnother) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  disk(0).set_quota(5 << 20);
  const dht::Position base = position();
  ASSERT_FALSE(import_large(apex_));
  run_for(1s);
  EXPECT_FALSE(cluster_.node(0).catalog().admits(apex_, base));
  EXPECT_TRUE(cluster_.node(0).catalog().admits(other_, base));
}

TEST_F(Disks, ALoneNodeHasEverythingAgainAfterReadErrors) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  const size_t before = blocks_stored();
  // The restart makes the inventory read the index blocks too.
  cluster_.host(0).crash();
  disk(0).set_unreadable(true);
  cluster_.host(0).start();
  run_for(90s);
  EXPECT_EQ(ask(0, 0).header.rcode, wire::Rcode::servfail);
  EXPECT_GT(store(0).suspect_count(), 0U);
  EXPECT_THAT(status(0).damaged, testing::ElementsAre(apex_));

  disk(0).set_unreadable(false);
  run_for(3s);
  EXPECT_EQ(store(0).suspect_count(), 0U);
  EXPECT_TRUE(cluster_.node(0).status().own_report().has_whole_share);
  EXPECT_THAT(status(0).damaged, IsEmpty());
  EXPECT_EQ(failures_at(0), 0U);
  EXPECT_EQ(blocks_stored(), before);
}

TEST_F(Disks, ReadErrorsAtEveryHolderLoseNothing) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  const size_t before = blocks_stored();
  for (const bool unreadable : {true, false}) {
    for (size_t node = 0; node < 5; ++node) {
      disk(node).set_unreadable(unreadable);
    }
    EXPECT_EQ(failures_at(0) > 0, unreadable);
    run_for(10s);
  }
  ASSERT_TRUE(cluster_.settle());
  EXPECT_THAT(status(0).damaged, IsEmpty());
  EXPECT_EQ(blocks_stored(), before);
}

TEST_F(Disks, ASuspectBlockIsNotVouchedForAndGoesWithItsZone) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  disk(0).set_unreadable(true);
  const std::vector<dht::BlockRef> refs = store(0).refs();
  EXPECT_THAT(cluster_.finish(store(0).claim(refs, 0)).value(), testing::Each(false));
  EXPECT_EQ(store(0).suspect_count(), refs.size());
  ASSERT_TRUE(cluster_.finish(cluster_.node(0).commands().delete_zone(apex_)));
  run_for(10s);
  EXPECT_EQ(blocks_stored(), 0U);
  EXPECT_EQ(store(0).suspect_count(), 0U);
}

TEST_F(Disks, AnIdleNodeNoticesThatItsDiskIsFull) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  disk(0).set_size(0);
  run_for(5s);
  EXPECT_TRUE(store(0).write_error());
  disk(0).set_size(1 << 30);
  run_for(5s);
  EXPECT_FALSE(store(0).write_error());
}

}  // namespace
}  // namespace trihop::resolver
