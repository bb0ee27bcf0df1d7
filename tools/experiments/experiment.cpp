#include "tools/experiments/experiment.h"

#include <vector>

namespace trihop::tools::experiments {

std::span<const Experiment> all_experiments() {
  static const std::vector<Experiment> experiments = [] {
    const std::vector<std::span<const Experiment>> papers{};
    std::vector<Experiment> all;
    for (const std::span<const Experiment> paper : papers) {
      all.insert(all.end(), paper.begin(), paper.end());
    }
    return all;
  }();
  return experiments;
}

}  // namespace trihop::tools::experiments
