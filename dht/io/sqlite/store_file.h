#pragma once

#include <deque>

#include "dht/io/sqlite/store_upkeep.h"

namespace trihop::dht {

/// A node's tables in one SQLite file. Every call blocks. The two that read have a connection of their own, so one
/// thread may make them while another makes the rest.
class StoreFile {
 public:
  /// Stored in the file's header. A file with any other is refused.
  static constexpr int format_version = 1;

  /// Makes the file, private to the user, if it is missing. One that exists opens on a full disk too.
  static Result<std::unique_ptr<StoreFile>> open(const std::string& path);

  Result<DiskContents> read_contents();

  /// `afresh` first drops the pages in memory, which may be the fruit of a bad read.
  Result<SharedBytes> read_block(const Digest& digest, bool afresh);

  /// Applies the batches in order, with one sync unless one fails. Returns the outcome of each.
  std::vector<Result<>> commit(std::span<const DiskBatch> batches);

  /// Tries again to free one content that was left behind because its pages could not be read.
  void free_abandoned(Instant now);

  Room room() { return space_.room(); }
  StoreUpkeep& upkeep() { return upkeep_; }

 private:
  /// What to do with the content of a block that is erased or replaced.
  enum class OldContent { free, abandon };

  StoreFile(const std::string& path, Database::Sharing sharing);

  Result<> prepare_tables();
  Result<> commit_alone(const DiskBatch& batch);
  Attempt transact(std::span<const DiskBatch> batches, OldContent old_content);
  void apply(const DiskBatch& batch, OldContent old_content);
  void erase(const Digest& digest, OldContent old_content);
  Result<> explained(const Attempt& attempt) const;

  std::string path_;

  // These outlive the connections. The ballast then gets the log's room, and closing any descriptor of a file drops
  // all of a process's locks on it.
  Ballast ballast_;
  Descriptor main_file_;
  Descriptor log_index_;

  Database writer_;
  Database reader_;
  std::mutex reading_;
  StoreSpace space_{{path_, main_file_, log_index_, writer_, ballast_, reading_}};
  StoreUpkeep upkeep_{space_};

  /// The ids of contents that no block refers to.
  std::deque<std::int64_t> abandoned_;
  Instant next_freeing_;
};

}  // namespace trihop::dht
