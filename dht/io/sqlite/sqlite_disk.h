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

  ~SqliteDisk() override { file_->upkeep().interrupt(); }

  Future<Result<>> write(DiskBatch batch) override;
  Future<Result<SharedBytes>> read(const Digest& digest) override;
  Future<Room> room() override;

 private:
  struct Write {
    DiskBatch batch;
    Future<Result<>> outcome;
  };

  SqliteDisk(EventLoop& loop, std::unique_ptr<StoreFile> file);

  Task<> write_forever();
  Task<> commit_group();
  Task<> keep_up();

  EventLoop& loop_;
  std::unique_ptr<StoreFile> file_;
  ThreadWorker writer_;
  ThreadWorker reader_;
  std::deque<Write> waiting_;
  Signal write_arrived_;
  Instant upkeep_due_;
  Instant last_commit_;
  Instant last_fresh_read_;
  Scope tasks_;
};

}  // namespace trihop::dht
