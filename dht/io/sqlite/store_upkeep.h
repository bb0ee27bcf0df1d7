#pragma once

#include <atomic>

#include "dht/io/sqlite/store_space.h"

namespace trihop::dht {

/// What a store does between commits: it empties the log, gives the room of deleted data back, and refills the
/// ballast. For the writing thread; every call blocks.
class StoreUpkeep {
 public:
  /// A checkpoint writes everything a second time, and holds up commits. It therefore waits a moment, so that an
  /// import is acknowledged first.
  static constexpr Duration interval = 1s;

  explicit StoreUpkeep(StoreSpace& space) : space_(space), database_(space.parts().database) {}

  /// Does a bounded amount of work, but for the one conversion of an old store. Gives the time until the next step.
  Duration step(Instant now, bool writes_have_paused);

  /// Whether the log is too large to wait for the next step.
  bool is_urgent() const;

  /// Cuts a conversion short, which leaves the store as it was. Safe on any thread.
  void interrupt();

 private:
  Attempt tend_log(bool writes_have_paused);
  Attempt give_room_back(Instant now, bool writes_have_paused);
  std::uint64_t unused_bytes_kept(bool writes_have_paused) const;
  Attempt vacuum_some();
  Attempt convert(std::uint64_t used);
  void report(const Attempt& outcome);

  StoreSpace& space_;
  Database& database_;
  bool is_vacuuming_ = false;

  /// The main file gets shorter only when the log is copied into it.
  bool has_vacuumed_ = false;

  Instant next_vacuum_;
  std::optional<Instant> conversion_wanted_since_;
  std::atomic<bool> is_converting_ = false;
  bool has_reported_reader_ = false;
  std::optional<Fault::Kind> reported_fault_;
};

}  // namespace trihop::dht
