#include "tools/experiments/fpn/experiments.h"

#include <array>

namespace trihop::tools::experiments {

std::span<const Experiment> fpn_experiments() {
  static constexpr std::array<Experiment, 4> experiments{{
      {"fpn-growth", "Path length while the network grows and its three digits widen (figure 2)", fpn::run_growth},
      {"fpn-failures", "Path length with up to half of 20,000 nodes failed (figure 3)", fpn::run_failures},
      {"fpn-oversubscription", "Utilisation and transfer rate with and without oversubscription (figure 4)",
       fpn::run_oversubscription},
      {"fpn-local-search", "Transfer rate with a transfer set of 100, against global knowledge (figure 7)",
       fpn::run_local_search},
  }};
  return experiments;
}

}  // namespace trihop::tools::experiments
