#pragma once

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

std::span<const Experiment> weighted_experiments();

namespace weighted {

dht::Result<Report> heavy_node(const Trial& trial);
dht::Result<Report> movement(const Trial& trial);

}  // namespace weighted
}  // namespace trihop::tools::experiments
