#include "dht/io/sqlite/store_upkeep.h"

#include "dht/io/file.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

constexpr std::uint64_t log_bytes_worth_a_checkpoint = 4 << 20;
constexpr std::uint64_t max_log_bytes = 128 << 20;

/// Overwriting the log's file syncs faster than appending to it, so it is cut back only past this size, and only once
/// writes have paused.
constexpr std::uint64_t largest_idle_log = 8 << 20;

/// Writes reuse unused pages, so these many are left alone: more while writes keep coming.
constexpr std::uint64_t unused_bytes_kept_when_idle = 1 << 20;
constexpr std::uint64_t unused_bytes_kept_when_busy = 8 << 20;

/// A step moves 2 MiB at most, so a write waits for it about as long as for one lot of blocks. The log of a small one
/// fits in the ballast, though each page that moves changes two more.
constexpr const char* vacuum_step = "PRAGMA incremental_vacuum(256)";
constexpr const char* small_vacuum_step = "PRAGMA incremental_vacuum(24)";

/// Lets a write make its few commits in a row.
constexpr Duration pause_between_vacuum_steps = 10ms;

/// A disk that has failed a vacuum is not troubled with another at once.
constexpr Duration rest_after_failed_vacuum = 15s;

/// A conversion rewrites all that is in use, so a large one waits until it gains this fraction of that.
constexpr std::uint64_t conversion_gain_divisor = 8;

/// It also holds up writes, so it waits this long for them to pause.
constexpr Duration conversion_patience = 20s;

/// A store up to this size is drafted in memory, which halves the room that converting it takes.
constexpr std::uint64_t largest_draft_in_memory = 32 << 20;

std::string sql_literal(std::string_view text) {
  std::string literal = "'";
  for (const char letter : text) {
    literal.append(letter == '\'' ? 2 : 1, letter);
  }
  return literal + "'";
}

}  // namespace

Duration StoreUpkeep::step(Instant now, bool writes_have_paused) {
  Attempt outcome;
  // While the log cannot be emptied, moving pages would only add to it.
  if (!space_.log_is_pinned() && now >= next_vacuum_) {
    outcome = give_room_back(now, writes_have_paused);
  }
  if (!outcome) {
    is_vacuuming_ = false;
    next_vacuum_ = now + rest_after_failed_vacuum;
  }
  const Attempt tended = tend_log(writes_have_paused);
  if (!outcome || !tended || now >= next_vacuum_) {
    report(outcome ? tended : outcome);
  }
  if (is_vacuuming_ && !space_.log_is_pinned()) {
    return pause_between_vacuum_steps;
  }
  space_.refill_ballast();
  return interval;
}

bool StoreUpkeep::is_urgent() const {
  const std::uint64_t log = space_.log_bytes();
  if (log <= log_bytes_worth_a_checkpoint || space_.log_is_pinned() || reported_fault_) {
    return false;
  }
  return log > std::min(max_log_bytes, free_bytes_beside(space_.parts().path).value_or(max_log_bytes));
}

void StoreUpkeep::interrupt() {
  if (is_converting_) {
    database_.interrupt();
  }
}

Attempt StoreUpkeep::tend_log(bool writes_have_paused) {
  const std::uint64_t file_bytes = space_.log_file_bytes();
  const bool is_in_the_way = file_bytes > 0 && space_.parts().ballast.shortfall() > 0;
  const bool shrink = space_.log_is_pinned() || (has_vacuumed_ && !is_vacuuming_) ||
                      (writes_have_paused && !is_vacuuming_ && (file_bytes > largest_idle_log || is_in_the_way));
  if (!shrink && space_.log_bytes() <= log_bytes_worth_a_checkpoint) {
    return {};
  }
  const StoreSpace::LogFile file = shrink ? StoreSpace::LogFile::shrink : StoreSpace::LogFile::keep;
  Attempt outcome = space_.with_room(StoreSpace::Need::essential, [this, file] { return space_.empty_log(file); });
  if (!space_.log_is_pinned()) {
    has_reported_reader_ = false;
    has_vacuumed_ = has_vacuumed_ && !(shrink && outcome);
  } else if (file_bytes > max_log_bytes && !std::exchange(has_reported_reader_, true)) {
    log::warning(
        "another program is reading {}, so its log has grown to {}. It shrinks when that program ends its read",
        space_.parts().path, size_in_words(file_bytes));
  }
  return outcome;
}

Attempt StoreUpkeep::give_room_back(Instant now, bool writes_have_paused) {
  const std::uint64_t unused = space_.unused_bytes();
  const std::uint64_t used = space_.used_bytes();
  const bool vacuums_in_steps = database_.query_integer("PRAGMA auto_vacuum") != 0;
  if (Attempt measured = database_.finish(); !measured) {
    return measured;
  }
  if (vacuums_in_steps) {
    is_vacuuming_ = unused > (is_vacuuming_ ? 0 : unused_bytes_kept(writes_have_paused));
    return is_vacuuming_ ? vacuum_some() : Attempt();
  }
  // A small store is converted while that is easy, since there may be no room for it by the time that it is needed.
  const bool is_easy =
      used <= largest_draft_in_memory && free_bytes_beside(space_.parts().path).value_or(UINT64_MAX) > 2 * used;
  if (!is_easy && unused <= std::max(unused_bytes_kept(true), used / conversion_gain_divisor)) {
    conversion_wanted_since_.reset();
    return {};
  }
  conversion_wanted_since_ = conversion_wanted_since_.value_or(now);
  return writes_have_paused || now - *conversion_wanted_since_ >= conversion_patience ? convert(used) : Attempt();
}

std::uint64_t StoreUpkeep::unused_bytes_kept(bool writes_have_paused) const {
  // The log cannot use the main file's pages, so no more is kept than the disk has free.
  return std::min(writes_have_paused ? unused_bytes_kept_when_idle : unused_bytes_kept_when_busy,
                  free_bytes_beside(space_.parts().path).value_or(UINT64_MAX));
}

Attempt StoreUpkeep::vacuum_some() {
  has_vacuumed_ = true;
  const auto run = [this](StoreSpace::Need need, const char* script) {
    return space_.with_room(need, [this, script] {
      database_.run_script(script);
      return database_.finish();
    });
  };
  Attempt outcome = run(StoreSpace::Need::ordinary, vacuum_step);
  if (!outcome && outcome.error().is_lack_of_room()) {
    // The log is copied at once, since that is what makes room for a larger step.
    outcome = run(StoreSpace::Need::essential, small_vacuum_step).and_then([this] {
      return space_.empty_log(StoreSpace::LogFile::shrink);
    });
  }
  return outcome;
}

/// A file that was made without SQLite's map of pages cannot be vacuumed in steps. A whole VACUUM adds the map. It is
/// one transaction, so a crash leaves the old file, and reads go on meanwhile.
Attempt StoreUpkeep::convert(std::uint64_t used) {
  const std::string& path = space_.parts().path;
  // A log that is too large to be copied is no obstacle: less of it is copied once the file has shrunk.
  static_cast<void>(space_.empty_log(StoreSpace::LogFile::shrink));
  if (space_.log_is_pinned()) {
    return {};
  }
  const bool in_memory = used <= largest_draft_in_memory;
  const std::uint64_t needed = (used + used / conversion_gain_divisor) * (in_memory ? 1 : 2);
  const std::optional<std::uint64_t> free = free_bytes_beside(path);
  if (free && *free + space_.parts().ballast.size() < needed) {
    return tl::unexpected(Fault{Fault::Kind::other,
                                fmt::format("it must be rewritten once before it can shrink, and that takes {} of free "
                                            "space. Until there is as much, new data reuses the room of deleted data",
                                            size_in_words(needed))});
  }
  // The draft holds keys, and /tmp may be small, so it stays beside the store.
  const std::string script =
      fmt::format("PRAGMA temp_store = {}; PRAGMA temp_store_directory = {}; PRAGMA auto_vacuum = INCREMENTAL; VACUUM",
                  in_memory ? "MEMORY" : "FILE", sql_literal(parent_folder(path)));
  is_converting_ = true;
  Attempt outcome = space_.with_room(StoreSpace::Need::essential, [this, &script] {
    database_.run_script(script.c_str());
    return database_.finish();
  });
  is_converting_ = false;
  database_.run_script("PRAGMA temp_store = DEFAULT; PRAGMA temp_store_directory = ''");
  static_cast<void>(database_.finish());
  if (outcome) {
    has_vacuumed_ = true;
    log::info("rewrote {}, which from now on shrinks as data is deleted", path);
  }
  return outcome;
}

void StoreUpkeep::report(const Attempt& outcome) {
  const std::optional<Fault::Kind> kind = outcome ? std::nullopt : std::optional(outcome.error().kind);
  if (std::exchange(reported_fault_, kind) != kind && kind) {
    log::warning("cannot tidy the store: {}", outcome.error().explain(space_.parts().path));
  }
}

}  // namespace trihop::dht
