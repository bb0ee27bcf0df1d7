#pragma once

#include "dht/io/sqlite/database.h"
#include "dht/store/disk.h"

namespace trihop::dht {

/// A node's tables in one SQLite file, through one connection. Every call blocks.
class StoreFile {
 public:
  /// Stored in the file's header. A file with any other is refused.
  static constexpr int format_version = 1;

  /// Makes the file, private to the user, if it is missing.
  static Result<std::unique_ptr<StoreFile>> open(const std::string& path);

  Result<DiskContents> read_contents();
  Result<SharedBytes> read_block(const Digest& digest);

  /// Applies the batches in order, with one sync unless one fails. Returns the outcome of each.
  std::vector<Result<>> commit(std::span<const DiskBatch> batches);

  /// The size of the write-ahead log, which grows until checkpoint().
  std::size_t log_bytes() const;
  Result<> checkpoint(bool shrink_log);

 private:
  /// What to do with the content of a block that is erased or replaced.
  enum class OldContent { free, abandon };

  explicit StoreFile(const std::string& path) : path_(path), database_(path) {}

  Result<> prepare_tables();
  Result<> commit_alone(const DiskBatch& batch);
  bool transact(std::span<const DiskBatch> batches, OldContent old_content);
  void apply(const DiskBatch& batch, OldContent old_content);
  void erase(const Digest& digest, OldContent old_content);
  tl::unexpected<std::string> take_fault();

  std::string path_;
  Database database_;
};

}  // namespace trihop::dht
