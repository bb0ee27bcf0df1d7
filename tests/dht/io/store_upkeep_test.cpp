#include <sys/stat.h>

#include "tests/dht/io/sqlite_disk_fixture.h"

namespace trihop::dht {
namespace {

class StoreUpkeepTest : public SqliteDiskTest {
 protected:
  /// Stores 8 MB, erases all but a few blocks that lie at the end of the file, and waits for it to shrink.
  void expect_to_shrink() {
    const std::vector<DiskBatch::Put> blocks = write_blocks(500);
    reopen();
    ASSERT_GT(file_size(), 8'000'000U);
    ASSERT_TRUE(erase(std::span(blocks).first(490)));
    EXPECT_TRUE(comes_to_hold([this] { return file_size() + log_size() < 400'000; })) << file_size();
    EXPECT_EQ(reopen().blocks.size(), 10U);
    EXPECT_TRUE(std::all_of(blocks.begin() + 490, blocks.end(), [this](const auto& block) { return holds(block); }));
  }
};

TEST_F(StoreUpkeepTest, ErasedBlocksGiveTheirRoomBack) {
  expect_to_shrink();
}

TEST_F(StoreUpkeepTest, AStoreWithoutAMapOfPagesIsConvertedAndKeepsItsFormat) {
  disk.reset();
  Database(path).run_script("PRAGMA auto_vacuum = NONE; VACUUM");
  ASSERT_EQ(Database(path).query_integer("PRAGMA auto_vacuum"), 0);
  reopen();
  EXPECT_TRUE(comes_to_hold([this] { return Database(path).query_integer("PRAGMA auto_vacuum") == 2; }));
  expect_to_shrink();
  disk.reset();
  EXPECT_EQ(Database(path).query_integer("PRAGMA user_version"), 1);
}

TEST_F(StoreUpkeepTest, TheBallastIsMadeAgain) {
  const std::string ballast = path + "-ballast";
  for (int round = 0; round < 2; ++round) {
    EXPECT_TRUE(comes_to_hold([&] { return std::filesystem::exists(ballast); }));
    std::filesystem::remove(ballast);
  }
}

TEST_F(StoreUpkeepTest, TheMainFileHasRoomForTheLogOnceACommitEnds) {
  write_blocks(100);
  EXPECT_GT(file_size(), 1'600'000U);
}

TEST_F(StoreUpkeepTest, TheIndexOfTheLogHasRoomBeforeItIsTouched) {
  struct stat index {};
  ASSERT_EQ(::stat((path + "-shm").c_str(), &index), 0);
  EXPECT_GT(index.st_blocks * 512, index.st_size);
}

TEST_F(StoreUpkeepTest, ACheckpointGivesWayToAnOutsideReader) {
  Database outsider(path);
  outsider.run_script("BEGIN; SELECT count(*) FROM blocks");
  const std::vector<DiskBatch::Put> blocks = write_blocks(400);

  // One that waited would take SQLite's whole time-out of five seconds.
  Database own(path);
  ASSERT_EQ(own.query_integer("SELECT count(*) FROM blocks"), 400);
  const auto start = std::chrono::steady_clock::now();
  EXPECT_FALSE(own.checkpoint(Database::Checkpoint::truncate));
  EXPECT_LT(std::chrono::steady_clock::now() - start, 4s);
  EXPECT_TRUE(own.ok());

  loop.run(sleep(1500ms));
  EXPECT_TRUE(holds(write_blocks(1).front()));
  EXPECT_GT(log_size(), 6'000'000U);
  outsider.run_script("COMMIT");
  EXPECT_TRUE(comes_to_hold([this] { return log_size() == 0; }));
  EXPECT_TRUE(holds(blocks.back()));
}

}  // namespace
}  // namespace trihop::dht
