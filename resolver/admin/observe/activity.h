#pragma once

#include <deque>
#include <map>

#include "resolver/admin/observe/hot_names.h"
#include "resolver/transport/query_counts.h"

namespace trihop::resolver::observe {

/// Counts for each second of some stretch of time.
struct Rates {
  double queries = 0;
  double hits = 0;
  double misses = 0;

  Rates& operator+=(const Rates& other);
  static auto fields(auto& self) { return std::tie(self.queries, self.hits, self.misses); }
};

/// What one node, or several, have been asked lately. It is part of the peer protocol.
struct Activity {
  static constexpr size_t history_seconds = 120;

  /// A node tells of more names than are shown, since one that is warm everywhere may be the hottest in the sum.
  static constexpr size_t names_told = 50;
  static constexpr size_t names_shown = 20;

  // These are averages over the last few seconds.
  Rates now;
  std::map<wire::Rcode, double> responses;
  /// The seconds that responses took, in each second, and the number of those that were timed.
  double waiting = 0;
  double timed = 0;

  std::vector<HotName> hottest;

  /// One for each second, newest first. Those of different nodes line up by age, so no clocks are compared.
  std::vector<Rates> history;

  /// What is left of it once its node has been silent for this long: only the past.
  Activity aged_by(dht::Duration silence) const;

  static auto fields(auto& self) {
    return std::tie(self.now, self.responses, self.waiting, self.timed, self.hottest, self.history);
  }
};

Activity sum_of(std::span<const Activity> parts);

/// Turns a node's running counts, read once a second, into its Activity.
class ActivityRecorder {
 public:
  /// Steadies the present figures, yet lets them follow a change while someone watches.
  static constexpr size_t seconds_averaged = 3;

  explicit ActivityRecorder(dht::Instant start) : readings_{{start, {}}} {}

  void note_name(wire::NameView name, uint64_t queries) { names_.add(name, queries); }

  /// `now` is later than at the last call.
  void end_second(dht::Instant now, const QueryCounts& counts);

  Activity activity() const;

 private:
  struct Reading {
    dht::Instant time;
    QueryCounts counts;
  };

  // Both newest first.
  std::deque<Reading> readings_;
  std::deque<Rates> history_;
  HotNames names_;
};

}  // namespace trihop::resolver::observe
