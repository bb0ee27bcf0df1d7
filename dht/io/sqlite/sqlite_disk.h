#pragma once

#include <deque>

#include "dht/io/sqlite/store_file.h"
#include "dht/io/thread_worker.h"
#include "dht/runtime/scope.h"

namespace trihop::dht {

/// A Disk in one SQLite file. Batches that arrive during a commit share the next one. Reads have their own thread and
/// connection, so they never wait for a commit. Writes that are unfinished when it is destroyed may be lost.
class SqliteDisk final : public Disk {
 public:
  struct Opened {
    std::unique_ptr<SqliteDisk> disk;
    DiskContents contents;
  };

  static Result<Opened> open(EventLoop& loop, const std::string& path);

  Future<Result<>> write(DiskBatch batch) override;
  Future<Result<SharedBytes>> read(const Digest& digest) override;

 private:
  struct Write {
    DiskBatch batch;
    Future<Result<>> outcome;
  };

  SqliteDisk(EventLoop& loop, std::unique_ptr<StoreFile> for_writes, std::unique_ptr<StoreFile> for_reads);

  Task<> write_forever();
  Task<> commit_group();
  Task<> checkpoint();

  EventLoop& loop_;
  std::unique_ptr<StoreFile> for_writes_;
  std::unique_ptr<StoreFile> for_reads_;
  ThreadWorker writer_;
  ThreadWorker reader_;
  std::deque<Write> waiting_;
  Signal write_arrived_;
  std::optional<Instant> checkpoint_due_;
  Instant last_commit_;
  bool log_file_is_large_ = false;
  Scope tasks_;
};

}  // namespace trihop::dht
