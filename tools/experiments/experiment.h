#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "dht/result.h"
#include "tools/experiments/progress.h"
#include "tools/experiments/report/report.h"

namespace trihop::tools::experiments {

/// One run of an experiment.
struct Trial {
  Progress& progress;
  std::uint64_t seed = 1;

  /// The version for tests, which takes well under a second, and not the paper's.
  bool small = false;

  template <typename T>
  T sized(T full_value, T small_value) const {
    return small ? small_value : full_value;
  }
};

/// A measurement of the code that real nodes run, in the simulator.
struct Experiment {
  /// As in `trihop sim paper NAME`: the overlay, a dash, and the subject.
  std::string_view name;

  /// One line, with the paper's table or figure.
  std::string_view summary;

  dht::Result<Report> (*run)(const Trial& trial);
};

std::span<const Experiment> all_experiments();

}  // namespace trihop::tools::experiments
