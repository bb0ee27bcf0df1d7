#include "tools/experiments/chord/chord_experiments.h"

#include <array>

namespace trihop::tools::experiments {

std::span<const Experiment> chord_experiments() {
  static constexpr std::array experiments{
      Experiment{"chord-paths", "Path length from 2^3 to 2^14 nodes (figure 10)", chord::path_length},
      Experiment{"chord-load", "Keys per node, with 1 to 20 virtual nodes each (figure 9)", chord::load_balance},
      Experiment{"chord-failures", "Lookups after many nodes fail at once (figure 11)", chord::mass_failure},
      Experiment{"chord-churn", "Lookups while nodes join and fail (figure 12)", chord::churn},
  };
  return experiments;
}

dht::OverlaySettings chord::as_published(int virtual_nodes) {
  return {"chord", 1, {{"virtual-nodes", std::to_string(virtual_nodes)}, {"shortcuts", "off"}}};
}

dht::OverlaySettings chord::with_all_fingers_renewed() {
  dht::OverlaySettings settings = as_published();
  settings.options["fingers-per-round"] = "64";
  return settings;
}

}  // namespace trihop::tools::experiments
