#include "tools/experiments/experiment.h"

#include <vector>

#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/comparison/overlays.h"
#include "tools/experiments/fpn/experiments.h"
#include "tools/experiments/hot_spots/hot_spot_experiments.h"
#include "tools/experiments/weighted/weighted_experiments.h"

namespace trihop::tools::experiments {

std::span<const Experiment> all_experiments() {
  static const std::vector<Experiment> experiments = [] {
    const std::vector<std::span<const Experiment>> papers{fpn_experiments(),        chord_experiments(),
                                                          weighted_experiments(),   can_experiments(),
                                                          comparison_experiments(), hot_spot_experiments()};
    std::vector<Experiment> all;
    for (const std::span<const Experiment> paper : papers) {
      all.insert(all.end(), paper.begin(), paper.end());
    }
    return all;
  }();
  return experiments;
}

}  // namespace trihop::tools::experiments
