#pragma once

#include <span>
#include <vector>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// A claim with no stamp yet, that gives the region to the owners. Its backups are those of the former holders that are
/// neither dead nor leaving, as they have the data. If they are too many the most loaded are left out, and if too few
/// the least loaded neighbours are added.
Claim draft(const Node& node, const Region& region, std::span<const Peer> owners, std::span<const Peer> former);

/// The same for the whole of a claim's region, and one owner.
Claim draft_transfer(const Node& node, const Claim& claim, const Peer& owner);

/// The same for a claim's other owners, of which it must have some.
Claim draft_withdrawal(const Node& node, const Claim& claim);

/// The links to the owners of the regions next to this one that may be given a share.
std::vector<const Link*> willing_neighbours(const Node& node, const Region& region);

}  // namespace trihop::dht::can
