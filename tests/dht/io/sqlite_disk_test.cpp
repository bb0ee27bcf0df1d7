#include <sys/resource.h>

#include <csignal>

#include "tests/dht/io/sqlite_disk_fixture.h"

namespace trihop::dht {
namespace {

TEST_F(SqliteDiskTest, GivesBackALargeLogOnceWritesPause) {
  const DiskBatch::Put block = new_block(9 << 20);
  ASSERT_TRUE(write({.put = {block}}));
  EXPECT_TRUE(comes_to_hold([this] { return log_size() == 0; }));
  EXPECT_TRUE(holds(block));
}

TEST_F(SqliteDiskTest, KeepsBlocksStampsAndValuesAcrossARestart) {
  const DiskBatch::Put kept = new_block();
  const DiskBatch::Put erased = new_block();
  ASSERT_TRUE(write({.put = {kept, erased}, .values = {{"a", share({1})}, {"b", share({2})}, {"empty", share({})}}}));
  ASSERT_TRUE(write({.erase = {erased.entry.ref.digest, Digest{}},
                     .restamp = {{kept.entry.ref.digest, UINT64_MAX}},
                     .values = {{"a", share({3})}, {"b", nullptr}}}));

  const DiskContents contents = reopen();
  ASSERT_EQ(contents.blocks.size(), 1U);
  EXPECT_EQ(contents.blocks[0].ref, kept.entry.ref);
  EXPECT_EQ(contents.blocks[0].stamp, UINT64_MAX);
  EXPECT_EQ(contents.blocks[0].size, 16000U);
  EXPECT_EQ(contents.values, (std::map<std::string, Bytes>{{"a", {3}}, {"empty", {}}}));
  EXPECT_TRUE(holds(kept));
  EXPECT_EQ(read(erased).value(), nullptr);
}

TEST_F(SqliteDiskTest, ABatchThatDoesNotFitFailsAloneAndChangesNothing) {
  const DiskBatch::Put before = new_block();
  const DiskBatch::Put beside = new_block();
  const DiskBatch::Put after = new_block();
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1 << 20, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const auto first = disk->write({.put = {before}, .values = {{"order", share({1})}}});
  const auto second = disk->write({.put = {beside, new_block(2 << 20)}});
  EXPECT_TRUE(write({.put = {after}, .values = {{"order", share({3})}}}));
  setrlimit(RLIMIT_FSIZE, &usual);

  EXPECT_TRUE(loop.run(first.get()));
  EXPECT_THAT(loop.run(second.get()).error(), HasSubstr("limit on a file's size"));
  EXPECT_TRUE(holds(before) && holds(after));
  EXPECT_FALSE(holds(beside));
  EXPECT_EQ(reopen().values["order"], Bytes{3});
}

TEST_F(SqliteDiskTest, ReusesTheSpaceOfErasedBlocks) {
  std::vector<std::uintmax_t> sizes;
  DiskBatch batch;
  for (int round = 0; round < 8; ++round) {
    batch.erase.clear();
    for (const DiskBatch::Put& old : std::exchange(batch.put, {})) {
      batch.erase.push_back(old.entry.ref.digest);
    }
    std::generate_n(std::back_inserter(batch.put), 30, [this] { return new_block(); });
    ASSERT_TRUE(write(batch));
    reopen();
    sizes.push_back(std::filesystem::file_size(path));
  }
  EXPECT_LE(sizes.back(), sizes.front() * 11 / 10);
}

TEST_F(SqliteDiskTest, ADamagedPageFailsOneReadAndTheBlockCanBeStoredAgain) {
  const DiskBatch::Put damaged = new_block(40000);
  const DiskBatch::Put sound = new_block();
  ASSERT_TRUE(write({.put = {damaged, sound}}));
  disk.reset();
  std::string file = testing::contents_of(path);
  const std::size_t inside = file.find(std::string(damaged.content->begin() + 20000, damaged.content->begin() + 20016));
  ASSERT_NE(inside, std::string::npos);
  file.replace(inside / 8192 * 8192, 8192, 8192, '\x7f');
  folder.write("store.sqlite", file);

  EXPECT_EQ(reopen().blocks.size(), 2U);
  EXPECT_FALSE(read(damaged));
  EXPECT_TRUE(holds(sound));
  ASSERT_TRUE(write({.put = {damaged}}));
  EXPECT_TRUE(holds(damaged));
}

TEST_F(SqliteDiskTest, RefusesFilesThatItDoesNotKnow) {
  disk.reset();
  Database(path).run_script("PRAGMA user_version = 99");
  EXPECT_THAT(SqliteDisk::open(loop, path).error(), HasSubstr("format version 99"));
  Database(path).run_script("PRAGMA application_id = 1");
  EXPECT_THAT(SqliteDisk::open(loop, path).error(), HasSubstr("not a trihop store"));
  EXPECT_THAT(SqliteDisk::open(loop, folder.write("text", std::string(999, 'x'))).error(), HasSubstr("not a database"));
}

}  // namespace
}  // namespace trihop::dht
