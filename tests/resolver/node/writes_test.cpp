#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

using Writes = ClusterTest;

TEST_F(Writes, ALoneNodeKeepsAnImportThroughACrash) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  ASSERT_TRUE(import(0, 2));
  cluster_.host(0).start();
  ASSERT_TRUE(cluster_.settle());
  EXPECT_EQ(edition_at(0), 2);
  EXPECT_EQ(failures_at(0), 0U);
}

TEST_F(Writes, AnImportSaysWhatChangedAndADryRunChangesNothing) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  const ImportReport report = import(1, 2, {.dry_run = true}).value().zones.at(0);
  EXPECT_EQ(report.outcome, ImportReport::Outcome::changed);
  EXPECT_EQ(report.old_serial, 1U);
  EXPECT_EQ(report.changes.value().added, 1U);
  EXPECT_EQ(report.changes.value().removed, 1U);
  EXPECT_EQ(edition_at(2), 1);

  const ImportResult same = import(1, 1).value();
  EXPECT_EQ(same.zones.at(0).outcome, ImportReport::Outcome::unchanged);
  EXPECT_EQ(same.bytes_sent, 0U);
}

TEST_F(Writes, AWatchedFileThatHasNotChangedLeavesLaterImportsAlone) {
  ASSERT_TRUE(cluster_.grow_to(1));
  ASSERT_TRUE(import(0, 1, {.only_if_file_changed = true}));
  ASSERT_TRUE(import(0, 2));
  ASSERT_TRUE(import(0, 1, {.only_if_file_changed = true}));
  EXPECT_EQ(edition_at(0), 2);
  ASSERT_TRUE(import(0, 3, {.only_if_file_changed = true}));
  EXPECT_EQ(edition_at(0), 3);
}

TEST_F(Writes, RacingImportsAllTakeEffectInSomeOrder) {
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  std::vector<ImportOutcome> results(5, blamed_on(Blame::call, "not done"));
  for (uint32_t node = 0; node < 5; ++node) {
    cluster_.host(node).tasks().spawn_into(results[node], start_import(node, 10 + node));
  }
  run_for(10s);
  for (size_t node = 0; node < 5; ++node) {
    EXPECT_TRUE(results[node]) << results[node].error().message;
    EXPECT_EQ(edition_at(node), edition_at(0));
  }
  EXPECT_EQ(cluster_.node(0).catalog().find(apex_)->current().number, 6U);
}

TEST_F(Writes, OneChangedRecordInABigZoneMovesKilobytes) {
  names_ = 20'000;
  ASSERT_NO_FATAL_FAILURE(start_with(5));
  const uint64_t stored = status(0).own.bytes;
  const uint64_t before = cluster_.fabric().bytes_carried();
  ASSERT_TRUE(import(0, 2));
  run_for(1s);
  EXPECT_GT(stored, 2'000'000U);
  EXPECT_LT(cluster_.fabric().bytes_carried() - before, 300'000U);
}

TEST_F(Writes, DiskUseStaysFlatOverAThousandImports) {
  names_ = 80;
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  auto import_and_measure = [this, edition = 1U](int count) mutable {
    for (int i = 0; i < count; ++i) {
      EXPECT_TRUE(import(i % 3, ++edition));
    }
    run_for(10s);
    return blocks_stored();
  };
  const size_t early = import_and_measure(20);
  EXPECT_EQ(import_and_measure(1000), early);

  size_t catalog_bytes = 0;
  for (const auto& [name, value] : cluster_.host(0).machine.disk.contents().values) {
    catalog_bytes += value.size();
  }
  EXPECT_LT(catalog_bytes, 100'000U);
}

TEST_F(Writes, BlocksLeaveMemoryWithTheLastVersionThatHasThem) {
  cluster_.options().cache_bytes = 64 << 20;
  ASSERT_NO_FATAL_FAILURE(start_with(2));
  const auto cached_at = [this](size_t node) { return cluster_.node(node).serving().blocks.usage().blocks; };
  auto import_and_measure = [&, edition = 1]() mutable {
    for (int i = 0; i < 15; ++i) {
      EXPECT_TRUE(import(0, ++edition));
      EXPECT_EQ(edition_at(1), edition);
      run_for(2s);
    }
    return cached_at(0) + cached_at(1);
  };
  const size_t early = import_and_measure();
  EXPECT_GT(early, 0U);
  EXPECT_EQ(import_and_measure(), early);

  ASSERT_TRUE(cluster_.finish(cluster_.node(1).commands().delete_zone(apex_)));
  run_for(10s);
  EXPECT_EQ(cached_at(0) + cached_at(1), 0U);
}

TEST_F(Writes, AnAbandonedImportIsCollected) {
  ASSERT_NO_FATAL_FAILURE(start_with(4));
  const size_t before = blocks_stored();
  cluster_.host(0).tasks().spawn(start_import(0, 2));
  ASSERT_TRUE(cluster_.simulator().run_until([&] { return blocks_stored() > before; }, 10s, 100us));
  cluster_.host(0).start();
  run_for(1min);
  EXPECT_GT(blocks_stored(), before);
  run_for(2min);
  EXPECT_EQ(blocks_stored(), before);
  EXPECT_EQ(edition_at(1), 1);
}

TEST_F(Writes, ARollbackRestoresOldRecordsUnderAHigherSerial) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  ASSERT_TRUE(import(1, 7));
  const ImportResult result = cluster_.finish(cluster_.node(2).commands().roll_back(apex_, std::nullopt)).value();
  EXPECT_EQ(result.zones.at(0).serial, 8U);
  EXPECT_EQ(edition_at(0), 1);
  const Failure failure = cluster_.finish(cluster_.node(2).commands().roll_back(apex_, 9)).error();
  EXPECT_THAT(failure.message, HasSubstr("1 to 2"));
  EXPECT_EQ(failure.blame, Blame::absence);
}

TEST_F(Writes, ADeletedZoneIsRefusedAndItsBlocksGo) {
  ASSERT_NO_FATAL_FAILURE(start_with(3));
  ASSERT_TRUE(cluster_.finish(cluster_.node(1).commands().delete_zone(apex_)));
  EXPECT_EQ(ask(2, 0).header.rcode, wire::Rcode::refused);
  run_for(10s);
  EXPECT_EQ(blocks_stored(), 0U);
}

TEST_F(Writes, AFullDiskRefusesWritesAndKeepsAnswering) {
  ASSERT_NO_FATAL_FAILURE(start_with(1));
  cluster_.host(0).machine.disk.set_full(true);
  EXPECT_THAT(import(0, 2).error(), HasSubstr("disk is full"));
  EXPECT_EQ(edition_at(0), 1);
  EXPECT_TRUE(status(0).own.disk_error);
  cluster_.host(0).machine.disk.set_full(false);
  EXPECT_TRUE(import(0, 3));
  EXPECT_FALSE(status(0).own.disk_error);
}

TEST_F(Writes, AHungNodeDelaysOneWriteBrieflyAndLaterOnesHardlyAtAll) {
  ASSERT_NO_FATAL_FAILURE(start_with(4));
  const auto time_import = [this](uint32_t edition) {
    const dht::Instant start = cluster_.simulator().now();
    EXPECT_TRUE(import(0, edition));
    return cluster_.simulator().now() - start;
  };
  cluster_.host(3).machine.port.set_unplugged(true);
  EXPECT_LT(time_import(2), 3s);
  EXPECT_LT(time_import(3), 200ms);
}

TEST_F(Writes, OneFullDiskAmongSeveralStopsNoWrite) {
  ASSERT_NO_FATAL_FAILURE(start_with(4));
  cluster_.host(0).machine.disk.set_full(true);
  ASSERT_TRUE(import(1, 2));
  EXPECT_EQ(edition_at(0), 2);
}

}  // namespace
}  // namespace trihop::resolver
