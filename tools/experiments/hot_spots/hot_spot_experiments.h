#pragma once

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

/// Those for section 3.8 of "A Scalable Content-Addressable Network", on each overlay. The paper gives no figures.
std::span<const Experiment> hot_spot_experiments();

}  // namespace trihop::tools::experiments
