#pragma once

#include "dht/overlays/weighted/placement.h"

namespace trihop::dht::weighted {

/// What a change to one member's weight will do. Every figure is a fraction of all keys.
struct Forecast {
  /// The keys of which the member holds a copy.
  double share_before = 0;
  double share_after = 0;

  /// The copies that some node must fetch. They all go to the member, or all come from it.
  double moved = 0;
};

/// Places evenly spread keys with both weights, which is good to a few tenths of a percentage point. The members are
/// those that have a place; one that is not among them joins. The settings must have passed check_settings().
Forecast forecast(const OverlaySettings& settings, std::span<const WeightedPeer> members, NodeId node, double weight);

/// The chance that a node of unknown identity and this weight, when it arrives, takes a key from the holder that has it
/// at this height (section 6.3, facts 1 and 2). Keys that stand high move first, whatever the weight.
double chance_of_moving(const Scheme& scheme, double height, double weight);

/// The fraction of all keys that such a node is expected to take a copy of.
double forecast_arrival(const OverlaySettings& settings, std::span<const WeightedPeer> members, double weight);

}  // namespace trihop::dht::weighted
