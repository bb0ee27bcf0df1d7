#pragma once

namespace trihop::dht {

/// A node's weight, unless it is zero. A ratio of a million is more than any two machines in one cluster differ by.
constexpr double least_weight = 0.001;
constexpr double most_weight = 1000;

}  // namespace trihop::dht
