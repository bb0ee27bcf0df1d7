#include "tools/experiments/can/can_experiments.h"

#include <array>

namespace trihop::tools::experiments {

std::span<const Experiment> can_experiments() {
  static constexpr std::array<Experiment, 5> experiments{{
      {"can-knobs", "CAN: bare bones against knobs on full (tables 4 and 5)", run_can_knobs},
      {"can-rtt-weighting", "CAN: latency per hop with RTT-weighted routing (table 1)", run_can_rtt_weighting},
      {"can-peers", "CAN: latency per hop with several peers in a region (table 2)", run_can_peers},
      {"can-partitioning", "CAN: volumes with and without uniform partitioning (figure 9)", run_can_partitioning},
      {"can-reassignment", "CAN: steps to find a taker for a spare region (table 6)", run_can_reassignment},
  }};
  return experiments;
}

}  // namespace trihop::tools::experiments
