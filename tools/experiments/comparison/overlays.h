#pragma once

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

/// All the overlays with their default options, on one workload.
std::span<const Experiment> comparison_experiments();

}  // namespace trihop::tools::experiments
