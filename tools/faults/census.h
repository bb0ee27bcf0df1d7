#pragma once

#include <map>

#include "tools/faults/world.h"

namespace trihop::tools::faults {

/// For each block, the hosts whose disks have a sound copy, whether or not their nodes run.
using Census = std::map<dht::BlockRef, std::vector<SimulatedHost*>>;

/// Counts the roots and every block that can be reached from them, by looking at the disks and asking no node.
Census take_census(World& world, std::vector<dht::BlockRef> roots);

/// The number of copies of the block that has the fewest.
size_t fewest_copies(const Census& census);

/// Why the cluster is not as a healed one must be, or nothing: every block of every kept version is on its holders, as
/// many as there should be, and no disk has anything else.
std::optional<std::string> find_misplacement(World& world);

}  // namespace trihop::tools::faults
