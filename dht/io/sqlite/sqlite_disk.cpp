#include "dht/io/sqlite/sqlite_disk.h"

namespace trihop::dht {
namespace {

/// Past this, a sync is a small part of a commit, and the first batch would only wait longer.
constexpr std::size_t full_group_bytes = 16 << 20;

/// SQLite takes a short read for zeros, and caches them. The kernel has the true pages, so dropping its cache is cheap.
constexpr Duration cached_page_life = 500ms;

}  // namespace

Result<SqliteDisk::Opened> SqliteDisk::open(EventLoop& loop, const std::string& path) {
  Result<std::unique_ptr<StoreFile>> file = StoreFile::open(path);
  if (!file) {
    return tl::unexpected(file.error());
  }
  Result<DiskContents> contents = (*file)->read_contents();
  if (!contents) {
    return tl::unexpected(contents.error());
  }
  return Opened{std::unique_ptr<SqliteDisk>(new SqliteDisk(loop, std::move(*file))), std::move(*contents)};
}

SqliteDisk::SqliteDisk(EventLoop& loop, std::unique_ptr<StoreFile> file)
    : loop_(loop),
      file_(std::move(file)),
      writer_(loop, "trihop-write"),
      reader_(loop, "trihop-read"),
      write_arrived_(loop),
      upkeep_due_(loop.now()),
      last_commit_(loop.now()),
      tasks_(loop) {
  tasks_.spawn(write_forever());
}

Future<Result<>> SqliteDisk::write(DiskBatch batch) {
  waiting_.push_back({std::move(batch), Future<Result<>>(loop_)});
  write_arrived_.notify();
  return waiting_.back().outcome;
}

Future<Result<SharedBytes>> SqliteDisk::read(const Digest& digest) {
  const bool afresh = loop_.now() - last_fresh_read_ >= cached_page_life;
  if (afresh) {
    last_fresh_read_ = loop_.now();
  }
  return reader_.run([file = file_.get(), digest, afresh] { return file->read_block(digest, afresh); });
}

Future<Room> SqliteDisk::room() {
  return writer_.run([file = file_.get()] { return file->room(); });
}

Task<> SqliteDisk::write_forever() {
  // The ballast is refilled only once the loop runs, so the rest of the start, such as a socket, can use its room.
  co_await loop_.sleep(Duration::zero());
  while (true) {
    if (upkeep_due_ <= loop_.now()) {
      co_await keep_up();
    }
    if (!waiting_.empty()) {
      co_await commit_group();
    } else {
      co_await write_arrived_.wait_until(upkeep_due_);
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
  const auto committing = writer_.run([file = file_.get(), batches = std::move(batches)] {
    std::vector<Result<>> outcomes = file->commit(batches);
    return std::pair(std::move(outcomes), file->upkeep().is_urgent());
  });
  const std::pair<std::vector<Result<>>, bool> committed = co_await committing.take();
  const auto& [outcomes, upkeep_is_urgent] = committed;
  for (std::size_t index = 0; index < futures.size(); ++index) {
    futures[index].set(outcomes[index]);
  }
  if (upkeep_is_urgent) {
    upkeep_due_ = loop_.now();
  } else if (loop_.now() - last_commit_ >= 2 * StoreUpkeep::interval) {
    // A burst of writes has a whole interval to itself. Upkeep has had its turn since the last.
    upkeep_due_ = loop_.now() + StoreUpkeep::interval;
  }
  last_commit_ = loop_.now();
}

Task<> SqliteDisk::keep_up() {
  const bool has_paused = waiting_.empty() && loop_.now() - last_commit_ >= StoreUpkeep::interval / 2;
  const auto stepping = writer_.run([file = file_.get(), now = loop_.now(), has_paused] {
    file->free_abandoned(now);
    return file->upkeep().step(now, has_paused);
  });
  const Duration pause = co_await stepping.take();
  upkeep_due_ = loop_.now() + pause;
}

}  // namespace trihop::dht
