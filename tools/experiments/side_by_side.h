#pragma once

#include <atomic>
#include <future>
#include <vector>

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

/// Calls `measure(trial, number)` for each number below `count`, two at a time, and gives the values in that order.
/// The calls must share nothing. Only those on this thread show their progress.
template <typename Value, typename Measure>
dht::Result<std::vector<Value>> side_by_side(const Trial& trial, std::size_t count, const Measure& measure) {
  std::vector<dht::Result<Value>> results(count);
  // The first call is left to this thread.
  std::atomic<std::size_t> next = 1;
  const auto work_from = [&](std::size_t first, const Trial& own_trial) {
    for (std::size_t number = first; number < count; number = next++) {
      results[number] = measure(own_trial, number);
    }
  };
  std::future<void> other_thread = std::async(std::launch::async, [&] {
    Progress silent;
    work_from(next++, {silent, trial.seed, trial.small});
  });
  work_from(0, trial);
  other_thread.get();

  std::vector<Value> values;
  for (dht::Result<Value>& result : results) {
    if (!result) {
      return tl::unexpected(result.error());
    }
    values.push_back(std::move(*result));
  }
  return values;
}

}  // namespace trihop::tools::experiments
