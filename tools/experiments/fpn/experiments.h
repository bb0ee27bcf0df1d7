#pragma once

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

/// Those of "FPN: A Distributed Hash Table for Commercial Applications".
std::span<const Experiment> fpn_experiments();

namespace fpn {

dht::Result<Report> run_growth(const Trial& trial);
dht::Result<Report> run_failures(const Trial& trial);
dht::Result<Report> run_oversubscription(const Trial& trial);
dht::Result<Report> run_local_search(const Trial& trial);

}  // namespace fpn
}  // namespace trihop::tools::experiments
