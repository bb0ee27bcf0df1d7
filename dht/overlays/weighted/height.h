#pragma once

// The heights of "Weighted Distributed Hash Tables" (Schindelhauer and Schomaker): a key goes to the nodes whose
// heights above it are least. A height is a cost, worked out in integers, over a weight. IEEE 754 fixes the result of
// that one division, so all machines order heights alike, which the C library's logarithm would not promise.

#include <cstdint>

namespace trihop::dht::weighted {

enum class Method : std::uint8_t { logarithmic, linear };

/// Costs are fixed-point numbers. The largest, 64, still converts to a double exactly.
constexpr int cost_fraction_bits = 46;

/// The distance d itself (section 4.1), where a whole turn of the ring is 2^64. Never more than logarithmic_cost().
constexpr std::uint64_t linear_cost(std::uint64_t distance) {
  return distance >> (64 - cost_fraction_bits);
}

/// -log2(1 - d), which orders as section 5.1's natural logarithm does. It never falls as the distance grows.
std::uint64_t logarithmic_cost(std::uint64_t distance);

inline double height(Method method, std::uint64_t distance, double weight) {
  return static_cast<double>(method == Method::linear ? linear_cost(distance) : logarithmic_cost(distance)) / weight;
}

}  // namespace trihop::dht::weighted
