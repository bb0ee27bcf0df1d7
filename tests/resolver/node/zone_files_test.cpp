#include "tests/resolver/node/cluster_fixture.h"

namespace trihop::resolver {
namespace {

/// Editions are serials. A file with `extra` names differs from another of its edition.
class ZoneFileLoads : public ClusterTest {
 protected:
  void SetUp() override {
    names_ = 5;
    ASSERT_TRUE(cluster_.grow_to(3));
  }

  FileVerdict load(size_t node, uint32_t edition, size_t extra = 0) {
    names_ += extra;
    const dht::Result<ImportResult> result = import(node, edition, {.only_if_file_changed = true});
    names_ -= extra;
    return result.value().zones.at(0).file_verdict;
  }

  void restart(size_t node) {
    run_for(100ms);
    cluster_.host(node).start();
    ASSERT_TRUE(cluster_.settle());
  }

  /// Node 0 has loaded edition 1, and node 1 edition 2; then edition 3 was imported.
  void move_on() {
    ASSERT_EQ(load(0, 1), FileVerdict::import);
    ASSERT_EQ(load(1, 1), FileVerdict::loaded_before);
    ASSERT_EQ(load(1, 2), FileVerdict::import);
    ASSERT_TRUE(import(1, 3));
  }
};

TEST_F(ZoneFileLoads, AnUntouchedFileTakesNothingBackThoughAnotherNodeLoadedAnother) {
  ASSERT_NO_FATAL_FAILURE(move_on());
  EXPECT_EQ(load(0, 1), FileVerdict::loaded_before);
  restart(0);
  EXPECT_EQ(load(0, 1), FileVerdict::loaded_before);
  EXPECT_EQ(edition_at(2), 3);
}

TEST_F(ZoneFileLoads, AFileThatWasFoundLoadedIsRememberedToo) {
  load(0, 5);
  load(1, 5);
  load(0, 6);
  ASSERT_TRUE(import(0, 1));
  restart(1);
  EXPECT_EQ(load(1, 5), FileVerdict::loaded_before);
  EXPECT_EQ(edition_at(2), 1);
}

TEST_F(ZoneFileLoads, AnEditedFileIsLoadedWhateverItsSerial) {
  ASSERT_NO_FATAL_FAILURE(move_on());
  restart(0);
  EXPECT_EQ(load(0, 1, 1), FileVerdict::import);
  EXPECT_EQ(edition_at(2), 1);
}

TEST_F(ZoneFileLoads, AnUntouchedFileNeedsNoKeepers) {
  ASSERT_NO_FATAL_FAILURE(move_on());
  ASSERT_EQ(load(2, 1), FileVerdict::held_back);
  cluster_.host(1).crash();
  cluster_.host(2).machine.port.set_unplugged(true);
  const dht::Instant before = cluster_.simulator().now();
  EXPECT_EQ(load(0, 1), FileVerdict::loaded_before);
  EXPECT_EQ(load(2, 1), FileVerdict::held_back);
  EXPECT_LT(cluster_.simulator().now() - before, 500ms);
}

TEST_F(ZoneFileLoads, ADeletedZoneStaysDeletedUntilItsFileIsEdited) {
  load(0, 1);
  const auto deletion = [this](const Catalog&) { return std::vector<CatalogEdit>{DeleteZone{apex_}}; };
  ASSERT_TRUE(cluster_.finish(cluster_.node(1).commands().edit(deletion)));
  restart(0);
  EXPECT_EQ(load(0, 1), FileVerdict::zone_deleted);
  EXPECT_EQ(cluster_.node(0).catalog().find(apex_), nullptr);
  EXPECT_EQ(load(0, 2), FileVerdict::import);
  EXPECT_EQ(edition_at(1), 2);
}

TEST_F(ZoneFileLoads, WithNoMemoryAnOldFileIsHeldBackUntilItIsEdited) {
  ASSERT_NO_FATAL_FAILURE(move_on());
  EXPECT_EQ(load(2, 1), FileVerdict::held_back);
  restart(2);
  EXPECT_EQ(load(2, 1), FileVerdict::held_back);
  EXPECT_EQ(edition_at(0), 3);
  EXPECT_EQ(load(2, 1, 1), FileVerdict::import);
  EXPECT_EQ(edition_at(0), 1);
}

TEST_F(ZoneFileLoads, WithNoMemoryANewerSerialIsLoaded) {
  ASSERT_NO_FATAL_FAILURE(move_on());
  EXPECT_EQ(load(2, 4), FileVerdict::import);
}

TEST_F(ZoneFileLoads, WithNoMemoryAnEqualSerialReplacesOnlyAnotherFile) {
  load(0, 1);
  EXPECT_EQ(load(1, 1, 1), FileVerdict::import);
  names_ += 2;
  ASSERT_TRUE(import(0, 1));
  EXPECT_EQ(load(2, 1, 1), FileVerdict::held_back);
}

TEST_F(ZoneFileLoads, AZoneThatNoFileMadeYieldsToAnyButAnOlderSerial) {
  ASSERT_TRUE(import(0, 2));
  EXPECT_EQ(load(1, 1), FileVerdict::held_back);
  EXPECT_EQ(load(2, 2, 1), FileVerdict::import);
}

TEST_F(ZoneFileLoads, AnotherNodesMemoryCountsAsNone) {
  load(0, 1);
  run_for(100ms);
  dht::sim::Machine& machine = cluster_.host(0).machine;
  const FileMemory::Files stored = FileMemory::read(machine.disk.contents());
  EXPECT_NE(
      FileMemory(machine.clock, machine.disk, cluster_.node(0).cluster().messenger().self(), stored).recall(apex_),
      nullptr);
  EXPECT_EQ(
      FileMemory(machine.clock, machine.disk, cluster_.node(1).cluster().messenger().self(), stored).recall(apex_),
      nullptr);
}

TEST_F(ZoneFileLoads, AFullDiskLeavesNoOldMemoryAndIsWrittenLater) {
  load(0, 1);
  load(1, 2);
  run_for(100ms);
  dht::sim::SimDisk& disk = cluster_.host(0).machine.disk;
  disk.set_full(true);
  EXPECT_EQ(load(0, 2), FileVerdict::loaded_before);
  run_for(1s);
  EXPECT_THAT(FileMemory::read(disk.contents()), testing::IsEmpty());
  disk.set_full(false);
  run_for(10s);
  EXPECT_EQ(FileMemory::read(disk.contents()).size(), 1U);
}

TEST_F(ZoneFileLoads, ACrashAtAnyMomentOfALoadDoesNotMakeTheFileLookEdited) {
  uint32_t edition = 1;
  size_t crashes_after_commit = 0;
  for (dht::Duration delay = 0ms; delay < 60ms; delay += 1ms, edition += 4) {
    load(0, edition);
    run_for(100ms);
    cluster_.host(0).tasks().spawn(start_import(0, edition + 1, {.only_if_file_changed = true}));
    run_for(delay);
    cluster_.host(0).start();
    ASSERT_TRUE(cluster_.settle());
    if (edition_at(1) != static_cast<int>(edition + 1)) {
      continue;
    }
    ++crashes_after_commit;
    load(1, edition + 2);
    ASSERT_TRUE(import(1, edition + 3));
    EXPECT_NE(load(0, edition + 1), FileVerdict::import) << delay.count();
  }
  EXPECT_GT(crashes_after_commit, 0U);
}

}  // namespace
}  // namespace trihop::resolver
