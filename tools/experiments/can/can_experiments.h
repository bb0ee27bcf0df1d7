#pragma once

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

/// From "A Scalable Content-Addressable Network".
std::span<const Experiment> can_experiments();

dht::Result<Report> run_can_knobs(const Trial& trial);
dht::Result<Report> run_can_rtt_weighting(const Trial& trial);
dht::Result<Report> run_can_peers(const Trial& trial);
dht::Result<Report> run_can_partitioning(const Trial& trial);
dht::Result<Report> run_can_reassignment(const Trial& trial);

}  // namespace trihop::tools::experiments
