#pragma once

#include <vector>

#include "dht/overlay/overlay.h"
#include "dht/runtime/random.h"

namespace trihop::dht::weighted {

inline std::vector<WeightedPeer> roster_with(const std::vector<double>& weights, Random& random) {
  std::vector<WeightedPeer> roster;
  roster.reserve(weights.size());
  for (const double weight : weights) {
    roster.push_back({{NodeId{random.next()}, {}}, weight});
  }
  return roster;
}

}  // namespace trihop::dht::weighted
