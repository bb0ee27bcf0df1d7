#pragma once

#include "resolver/node/status.h"

namespace trihop::resolver {

/// All that needs a person: what the members say of themselves, and what their reports show together. It uses nothing
/// but their replies, so that nodes which reach the same members give the same list.
std::vector<dht::Problem> problems_of(const ClusterStatus& status);

}  // namespace trihop::resolver
