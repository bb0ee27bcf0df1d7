#include "dht/io/sqlite/sqlite_disk.h"

#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// Past this, a sync is a small part of a commit, and the first batch would only wait longer.
constexpr std::size_t full_group_bytes = 16 << 20;

// A checkpoint writes everything a second time, and holds up commits. It therefore waits a moment, so that an import is
// acknowledged first, unless the log has grown very large.
constexpr std::size_t log_bytes_worth_a_checkpoint = 4 << 20;
constexpr std::size_t max_log_bytes = 128 << 20;
constexpr Duration checkpoint_delay = 1s;

/// Overwriting the log's file syncs faster than appending to it, so it is cut back only past this size, and only once
/// writes have paused.
constexpr std::size_t largest_idle_log = 8 << 20;

}  // namespace

Result<SqliteDisk::Opened> SqliteDisk::open(EventLoop& loop, const std::string& path) {
  Result<std::unique_ptr<StoreFile>> for_writes = StoreFile::open(path);
  if (!for_writes) {
    return tl::unexpected(for_writes.error());
  }
  Result<std::unique_ptr<StoreFile>> for_reads = StoreFile::open(path);
  if (!for_reads) {
    return tl::unexpected(for_reads.error());
  }
  Result<DiskContents> contents = (*for_reads)->read_contents();
  if (!contents) {
    return tl::unexpected(contents.error());
  }
  return Opened{std::unique_ptr<SqliteDisk>(new SqliteDisk(loop, std::move(*for_writes), std::move(*for_reads))),
                std::move(*contents)};
}

SqliteDisk::SqliteDisk(EventLoop& loop, std::unique_ptr<StoreFile> for_writes, std::unique_ptr<StoreFile> for_reads)
    : loop_(loop),
      for_writes_(std::move(for_writes)),
      for_reads_(std::move(for_reads)),
      writer_(loop, "trihop-write"),
      reader_(loop, "trihop-read"),
      write_arrived_(loop),
      tasks_(loop) {
  tasks_.spawn(write_forever());
}

Future<Result<>> SqliteDisk::write(DiskBatch batch) {
  waiting_.push_back({std::move(batch), Future<Result<>>(loop_)});
  write_arrived_.notify();
  return waiting_.back().outcome;
}

Future<Result<SharedBytes>> SqliteDisk::read(const Digest& digest) {
  return reader_.run([file = for_reads_.get(), digest] { return file->read_block(digest); });
}

Task<> SqliteDisk::write_forever() {
  while (true) {
    if (checkpoint_due_ && *checkpoint_due_ <= loop_.now()) {
      co_await checkpoint();
    }
    if (!waiting_.empty()) {
      co_await commit_group();
    } else if (checkpoint_due_) {
      co_await write_arrived_.wait_until(*checkpoint_due_);
    } else {
      co_await write_arrived_.wait();
    }
  }
}

Task<> SqliteDisk::commit_group() {
  std::vector<DiskBatch> batches;
  std::vector<Future<Result<>>> futures;
  for (std::size_t bytes = 0; !waiting_.empty() && bytes < full_group_bytes; waiting_.pop_front()) {
    for (const DiskBatch::Put& put : waiting_.front().batch.put) {
      bytes += put.content->size();
    }
    batches.push_back(std::move(waiting_.front().batch));
    futures.push_back(waiting_.front().outcome);
  }
  const auto committing =
      writer_.run([file = for_writes_.get(), batches = std::move(batches)] { return file->commit(batches); });
  const std::vector<Result<>> outcomes = co_await committing.take();
  for (std::size_t index = 0; index < futures.size(); ++index) {
    futures[index].set(outcomes[index]);
  }

  last_commit_ = loop_.now();

  // The writer's thread is idle now, so its file may be looked at.
  if (for_writes_->log_bytes() > max_log_bytes) {
    checkpoint_due_ = loop_.now();
  } else if (for_writes_->log_bytes() > log_bytes_worth_a_checkpoint && !checkpoint_due_) {
    checkpoint_due_ = loop_.now() + checkpoint_delay;
  }
}

Task<> SqliteDisk::checkpoint() {
  log_file_is_large_ |= for_writes_->log_bytes() > largest_idle_log;
  const bool has_paused = loop_.now() - last_commit_ >= checkpoint_delay / 2;
  const bool shrink = has_paused && std::exchange(log_file_is_large_, false);
  checkpoint_due_ = log_file_is_large_ ? std::optional(loop_.now() + checkpoint_delay) : std::nullopt;
  const auto copying = writer_.run([file = for_writes_.get(), shrink] { return file->checkpoint(shrink); });
  const Result<> outcome = co_await copying.take();
  if (!outcome) {
    log::warning("{}", outcome.error());
  }
}

}  // namespace trihop::dht
