#pragma once

#include <vector>

#include "dht/net/problem.h"

namespace trihop::resolver {

class Caching;
class Secondaries;

/// One node's trouble with outside servers: primaries that fail, and upstreams that forward back.
std::vector<dht::Problem> outside_problems(const Secondaries& secondaries, const Caching& caching);

}  // namespace trihop::resolver
