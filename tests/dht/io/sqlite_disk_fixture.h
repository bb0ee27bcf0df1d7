#pragma once

#include <gmock/gmock.h>

#include <filesystem>

#include "dht/io/sqlite/sqlite_disk.h"
#include "dht/runtime/random.h"
#include "tests/support/temp_folder.h"

namespace trihop::dht {

using ::testing::HasSubstr;

class SqliteDiskTest : public ::testing::Test {
 protected:
  SqliteDiskTest() { reopen(); }

  DiskContents reopen() {
    disk.reset();
    SqliteDisk::Opened opened = SqliteDisk::open(loop, path).value();
    disk = std::move(opened.disk);
    return opened.contents;
  }

  DiskBatch::Put new_block(std::size_t size = 16000) {
    Bytes content(size);
    random.fill(content);
    const BlockRef ref{Digest::of(content), Key{~random.below(9)}, random.next(), true};
    return {{ref, 7, static_cast<std::uint32_t>(size)}, share(std::move(content))};
  }

  Result<> write(const DiskBatch& batch) { return loop.run(disk->write(batch).get()); }
  Result<SharedBytes> read(const DiskBatch::Put& block) { return loop.run(disk->read(block.entry.ref.digest).get()); }
  bool holds(const DiskBatch::Put& block) {
    const Result<SharedBytes> content = read(block);
    return content && *content && **content == *block.content;
  }

  /// Writes this many blocks of the usual size.
  std::vector<DiskBatch::Put> write_blocks(std::size_t count) {
    DiskBatch batch;
    std::generate_n(std::back_inserter(batch.put), count, [this] { return new_block(); });
    EXPECT_TRUE(write(batch));
    return batch.put;
  }

  Result<> erase(std::span<const DiskBatch::Put> blocks) {
    DiskBatch batch;
    for (const DiskBatch::Put& block : blocks) {
      batch.erase.push_back(block.entry.ref.digest);
    }
    return write(batch);
  }

  std::uintmax_t file_size() const { return std::filesystem::file_size(path); }
  std::uintmax_t log_size() const { return std::filesystem::file_size(path + "-wal"); }

  Task<> sleep(Duration span) { co_await loop.sleep(span); }

  /// Runs the loop meanwhile. The limit is reached only when a test fails.
  bool comes_to_hold(const std::function<bool()>& condition) {
    for (int tries = 0; tries < 600 && !condition(); ++tries) {
      loop.run(sleep(50ms));
    }
    return condition();
  }

  testing::TempFolder folder;
  std::string path = folder / "store.sqlite";
  SeededRandom random{1};
  EventLoop loop;
  std::unique_ptr<SqliteDisk> disk;
};

}  // namespace trihop::dht
