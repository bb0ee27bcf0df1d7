#include "dht/io/sqlite/store_space.h"

#include <fcntl.h>

#include <cerrno>

#include "dht/io/file.h"

namespace trihop::dht {
namespace {

/// Holds the log of a decision, of a lot of erasures, or of a small step of vacuuming.
constexpr std::uint64_t least_ballast_bytes = 1 << 20;

/// What the log needs for one lot of blocks, with the pages that index them. Small writes live on it afterwards.
constexpr std::uint64_t log_bytes_for_a_lot = 4 << 20;

/// The log's index grows in parts, each for more pages than a group of commits has.
constexpr std::uint64_t pages_per_index_part = 4062;
constexpr std::uint64_t log_index_part_bytes = 32 << 10;

/// With less than this free, hardly any update fits.
constexpr std::uint64_t full_disk_bytes = 128 << 10;

std::uint64_t left_of(std::uint64_t whole, std::uint64_t taken) {
  return whole - std::min(whole, taken);
}

/// Pages are not filled to the brim, and blocks have an index.
std::uint64_t content_that_fits(std::uint64_t file_bytes) {
  return file_bytes / 9 * 8;
}

/// No ballast helps against a limit on a file's size, so blocks stop short of it.
std::uint64_t size_limit_for_blocks() {
  const std::uint64_t limit = file_size_limit();
  return limit - std::min(least_ballast_bytes, limit / 8);
}

bool lacked_room(const Attempt& attempt) {
  return !attempt && attempt.error().is_lack_of_room();
}

}  // namespace

Attempt StoreSpace::transact(Need need, const std::function<void()>& changes) {
  Database& database = parts_.database;
  back_log_index();
  database.run("BEGIN IMMEDIATE");
  const std::uint64_t before = database_bytes();
  changes();
  const std::uint64_t after = database_bytes();
  const std::uint64_t file_bytes = size_of_file(parts_.path);
  const bool grows = database.ok() && after > std::max(before, file_bytes);
  Attempt outcome = grows ? grow_main_file(need, file_bytes, after) : Attempt();
  if (outcome) {
    database.run("COMMIT");
    outcome = database.finish();
  } else {
    database.roll_back();
  }
  if (!outcome && grows) {
    cut_file(parts_.main_file, std::max(before, file_bytes));
  }
  return outcome;
}

Attempt StoreSpace::with_room(Need need, const std::function<Attempt()>& work) {
  Attempt outcome = work();
  if (!lacked_room(outcome)) {
    return outcome;
  }
  static_cast<void>(empty_log(LogFile::shrink));
  outcome = work();
  if (lacked_room(outcome) && need == Need::essential) {
    parts_.ballast.release();
    static_cast<void>(empty_log(LogFile::shrink));
    outcome = work();
  }
  if (lacked_room(outcome)) {
    // The log has taken all that there was.
    static_cast<void>(empty_log(LogFile::shrink));
  }
  parts_.ballast.refill();
  return outcome;
}

Attempt StoreSpace::empty_log(LogFile file) {
  // A read that began before the latest commit keeps the log from being copied, and one that began before the copy
  // keeps it from being reused. Only this process's own, which are short, are waited for.
  Database& database = parts_.database;
  outwait_own_read();
  bool is_done = database.checkpoint(Database::Checkpoint::copy);
  if (is_done) {
    outwait_own_read();
    is_done =
        database.checkpoint(file == LogFile::shrink ? Database::Checkpoint::truncate : Database::Checkpoint::restart);
  }
  log_is_pinned_ = !is_done && database.ok();
  return database.finish();
}

std::uint64_t StoreSpace::log_file_bytes() const {
  return size_of_file(parts_.path + "-wal");
}

std::uint64_t StoreSpace::used_bytes() {
  return left_of(database_bytes(), unused_bytes());
}

std::uint64_t StoreSpace::unused_bytes() {
  return parts_.database.query_integer("PRAGMA freelist_count") * store_page_size;
}

void StoreSpace::refill_ballast() {
  // After a failed write the whole catalog is written again: once to the log, and once to the main file.
  const std::uint64_t catalog = parts_.database.query_integer("SELECT sum(length(value)) FROM named_values");
  if (parts_.database.finish()) {
    parts_.ballast.set_wanted_size((1 + 2 * catalog / least_ballast_bytes) * least_ballast_bytes);
  }
  parts_.ballast.refill();
}

void StoreSpace::back_log_index() {
  const std::uint64_t bytes = (2 + log_file_bytes() / store_page_size / pages_per_index_part) * log_index_part_bytes;
  if (bytes > backed_index_bytes_ &&
      ::fallocate(parts_.log_index.get(), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes)) == 0) {
    backed_index_bytes_ = bytes;
  }
}

Room StoreSpace::room() {
  if (log_is_pinned_) {
    static_cast<void>(empty_log(LogFile::shrink));
  }
  const std::uint64_t used = used_bytes();
  const std::uint64_t unused = unused_bytes();
  if (!parts_.database.finish()) {
    return {};
  }
  const std::uint64_t under_limit = left_of(size_limit_for_blocks(), used);
  Room room{content_that_fits(under_limit), Fault::of_system(EFBIG).explain(parts_.path),
            under_limit < full_disk_bytes};
  const std::optional<std::uint64_t> free = free_bytes_beside(parts_.path);
  if (!free) {
    return room;
  }
  const std::uint64_t at_hand = left_of(*free + (log_is_pinned_ ? 0 : log_file_bytes()), parts_.ballast.shortfall());
  // The log holds a second copy of one lot, or of everything while it cannot be emptied.
  const std::uint64_t whole = at_hand + unused;
  const std::uint64_t on_disk = whole - (log_is_pinned_ ? whole / 2 : std::min(whole / 2, log_bytes_for_a_lot));
  room.is_used_up |= at_hand < full_disk_bytes;
  if (on_disk < under_limit) {
    room.bytes = content_that_fits(on_disk);
    room.limit = fmt::format("the disk that holds {} {} full. Free some space on it{}", parts_.path,
                             room.is_used_up ? "is" : "would be",
                             log_is_pinned_ ? ", or end the program that is reading that file" : "");
  }
  return room;
}

std::uint64_t StoreSpace::database_bytes() {
  return parts_.database.query_integer("PRAGMA page_count") * store_page_size;
}

Attempt StoreSpace::grow_main_file(Need need, std::uint64_t from, std::uint64_t to) const {
  if (to > (need == Need::essential ? file_size_limit() : size_limit_for_blocks())) {
    return tl::unexpected(Fault::of_system(EFBIG));
  }
  if (::fallocate(parts_.main_file.get(), 0, static_cast<off_t>(from), static_cast<off_t>(to - from)) == 0) {
    return {};
  }
  // Not every file system can set room aside.
  Fault fault = Fault::of_system(errno);
  return fault.is_lack_of_room() ? tl::unexpected(std::move(fault)) : Attempt();
}

void StoreSpace::outwait_own_read() const {
  const std::lock_guard lock(parts_.reading);
}

}  // namespace trihop::dht
