#include "resolver/admin/observe/activity.h"

#include <numeric>

namespace trihop::resolver::observe {
namespace {

double total_of(std::span<const uint64_t> counts) {
  return static_cast<double>(std::accumulate(counts.begin(), counts.end(), uint64_t{0}));
}

double through_caches(const auto& by_route) {
  return static_cast<double>(by_route[place_of(Triage::Route::hosted)] + by_route[place_of(Triage::Route::recursion)]);
}

Rates rates_between(const QueryCounts& before, const QueryCounts& after, double seconds) {
  return {.queries = (total_of(after.by_transport) - total_of(before.by_transport)) / seconds,
          .hits = (through_caches(after.warm_by_route) - through_caches(before.warm_by_route)) / seconds,
          .misses = (through_caches(after.cold_by_route) - through_caches(before.cold_by_route)) / seconds};
}

}  // namespace

Rates& Rates::operator+=(const Rates& other) {
  queries += other.queries;
  hits += other.hits;
  misses += other.misses;
  return *this;
}

Activity Activity::aged_by(dht::Duration silence) const {
  Activity past;
  past.history.resize(std::min<size_t>(std::chrono::round<std::chrono::seconds>(silence).count(), history_seconds));
  past.history.insert(past.history.end(), history.begin(), history.end());
  past.history.resize(history_seconds);
  return past;
}

Activity sum_of(std::span<const Activity> parts) {
  Activity sum;
  sum.history.resize(Activity::history_seconds);
  std::unordered_map<wire::Name, double> names;
  for (const Activity& part : parts) {
    sum.now += part.now;
    sum.waiting += part.waiting;
    sum.timed += part.timed;
    for (const auto& [rcode, rate] : part.responses) {
      sum.responses[rcode] += rate;
    }
    for (const HotName& hot : part.hottest) {
      names[hot.name] += hot.queries_per_second;
    }
    for (size_t age = 0; age < std::min(part.history.size(), sum.history.size()); ++age) {
      sum.history[age] += part.history[age];
    }
  }
  for (const auto& [name, rate] : names) {
    sum.hottest.push_back({name, rate});
  }
  keep_hottest(sum.hottest, Activity::names_told);
  return sum;
}

void ActivityRecorder::end_second(dht::Instant now, const QueryCounts& counts) {
  const dht::Duration length = now - readings_.front().time;
  names_.end_period(length);
  history_.push_front(rates_between(readings_.front().counts, counts, dht::to_seconds(length)));
  history_.resize(Activity::history_seconds);
  readings_.push_front({now, counts});
  readings_.resize(std::min(readings_.size(), seconds_averaged + 1));
}

Activity ActivityRecorder::activity() const {
  Activity activity;
  if (readings_.size() < 2) {
    return activity;
  }
  const QueryCounts& before = readings_.back().counts;
  const QueryCounts& after = readings_.front().counts;
  const double seconds = dht::to_seconds(readings_.front().time - readings_.back().time);
  activity.now = rates_between(before, after, seconds);
  for (size_t rcode = 0; rcode < after.by_rcode.size(); ++rcode) {
    if (const uint64_t count = after.by_rcode[rcode] - before.by_rcode[rcode]; count > 0) {
      activity.responses[static_cast<wire::Rcode>(rcode)] = static_cast<double>(count) / seconds;
    }
  }
  activity.waiting = dht::to_seconds(dht::Duration(after.latency_microseconds - before.latency_microseconds)) / seconds;
  activity.timed = (total_of(after.by_latency) - total_of(before.by_latency)) / seconds;
  activity.hottest = names_.ranking();
  keep_hottest(activity.hottest, Activity::names_told);
  activity.history.assign(history_.begin(), history_.end());
  return activity;
}

}  // namespace trihop::resolver::observe
