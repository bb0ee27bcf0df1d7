#pragma once

#include "dht/sim/overlay_world.h"
#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {

std::span<const Experiment> chord_experiments();

namespace chord {

/// The paper's Chord: one copy of each key, and routing by fingers alone.
dht::OverlaySettings as_published(int virtual_nodes = 1);

/// The same, with every finger renewed in each round.
dht::OverlaySettings with_all_fingers_renewed();

dht::Result<Report> path_length(const Trial& trial);
dht::Result<Report> load_balance(const Trial& trial);
dht::Result<Report> mass_failure(const Trial& trial);
dht::Result<Report> churn(const Trial& trial);

}  // namespace chord
}  // namespace trihop::tools::experiments
