#pragma once

#include <span>
#include <vector>

#include "dht/overlays/can/node/node.h"

// The ways in which a node's view changes.

namespace trihop::dht::can {

/// A stamp that beats all that the node knows of the region.
Stamp stamp_over(Node& node, const Region& region);

/// Stamps the drafts, and publishes them.
void write(Node& node, std::vector<Claim> drafts);

/// Takes in the claims, and tells their old and new holders and the nodes around them. `nearby` may add to what the
/// node knows of those.
void publish(Node& node, std::vector<Claim> claims, std::span<const Claim> nearby = {});

/// Takes in claims from another node: those that it has just written, and others that it knows.
void learn(Node& node, NodeId sender, std::span<const Claim> written, std::span<const Claim> known);

}  // namespace trihop::dht::can
