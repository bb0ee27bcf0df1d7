#include "tools/experiments/weighted/weighted_experiments.h"

#include <array>

namespace trihop::tools::experiments {

std::span<const Experiment> weighted_experiments() {
  static constexpr std::array experiments{
      Experiment{"weighted-shares", "The share of a node with half of all weight (theorems 5 and 6)",
                 weighted::heavy_node},
      Experiment{"weighted-moves", "Where keys go when a node joins or gains weight (sections 4.1 and 6.3)",
                 weighted::movement},
  };
  return experiments;
}

}  // namespace trihop::tools::experiments
