#include "dht/overlays/can/admission.h"

#include <algorithm>
#include <limits>

#include "dht/overlays/can/node/drafting.h"
#include "dht/overlays/can/node/updates.h"

namespace trihop::dht::can {
namespace {

/// Whether a request may be passed to the claim's leader.
bool can_forward_to(const Node& node, const Claim& claim, const Join& join) {
  const NodeId leader = node.leader_of(claim).id;
  return leader != join.joiner.id && !node.links.is_silent(leader);
}

struct Closest {
  /// Null if there is none.
  const Region* region = nullptr;
  double distance = std::numeric_limits<double>::infinity();
};

Closest closest_own_region(const Node& node, const Join& join, const Torus::Coordinates& target) {
  Closest closest;
  for (const Region& region : node.view.owned()) {
    const double distance = node.view.torus().distance(region, target);
    if (region.reality == join.point.reality && distance < closest.distance && !node.leaving) {
      closest = {&region, distance};
    }
  }
  return closest;
}

/// The closest claim of another node, if it is closer than `to_beat`.
const Claim* next_claim(const Node& node, const Join& join, const Torus::Coordinates& target, double to_beat) {
  const Claim* next = nullptr;
  for (const Claim& claim : node.view.atlas().overlapping({.reality = join.point.reality})) {
    const double distance = node.view.torus().distance(claim.region, target);
    if (distance < to_beat && !claim.owned_by(node.self().id) && can_forward_to(node, claim, join)) {
      next = &claim;
      to_beat = distance;
    }
  }
  return next;
}

/// Section 3.7: the region at the point, or a neighbour that has more volume for its owners' weight.
const Claim& choose_region(const Node& node, const Claim& own, const Join& join) {
  const auto crowding = [&node](const Claim& claim) {
    const Link* link = node.links.find(claim.holders.front().id);
    const double weight = link != nullptr && link->status ? link->status->weight : node.settings.weight;
    return claim.region.volume() / (claim.owner_count * weight);
  };
  const Claim* chosen = &own;
  for (const Claim& claim : node.view.claims()) {
    if (node.view.torus().adjacent(own.region, claim.region) && crowding(claim) > crowding(*chosen) &&
        can_forward_to(node, claim, join)) {
      chosen = &claim;
    }
  }
  return *chosen;
}

/// Each half changes at most one holder, unless peers have to be divided between them.
std::vector<Claim> draft_split(const Node& node, const Claim& claim, const Join& join) {
  std::vector<Peer> staying(claim.owners().begin(), claim.owners().end());
  std::vector<Peer> moving{join.joiner};
  while (moving.size() + 1 < staying.size()) {
    moving.push_back(staying.back());
    staying.pop_back();
  }
  const Region given = claim.region.half_toward(join.point);
  Claim kept = draft(node, given.sibling(), staying, claim.holders);
  kept.earned = claim.earned;
  return {draft(node, given, moving, claim.holders), std::move(kept)};
}

void admit(Node& node, const Claim& claim, const Join& join) {
  const std::span<const Claim> known = node.view.atlas().overlapping({.reality = claim.region.reality});
  if (std::any_of(known.begin(), known.end(), [&join](const Claim& each) { return each.owned_by(join.joiner.id); })) {
    return;
  }
  // The request is later word of the joiner than whatever a link remembers.
  if (node.links.find(join.joiner.id) != nullptr) {
    node.links.revive(node.links.heard_from(join.joiner));
  }
  const Claim* spare = node.view.spare();
  if (spare != nullptr && spare->region.reality == claim.region.reality && claim.owner_count == 1) {
    write(node, {draft_transfer(node, claim, join.joiner)});
  } else if (claim.owner_count < node.options.peers) {
    std::vector<Peer> owners(claim.owners().begin(), claim.owners().end());
    owners.push_back(join.joiner);
    write(node, {draft(node, claim.region, owners, claim.holders)});
  } else if (claim.region.length < Region::full_length) {
    write(node, draft_split(node, claim, join));
  }
}

void place_near(Node& node, const Claim& own, Join join) {
  const bool may_choose = node.options.uniform_partitioning && join.detours_left > 0 && node.view.spare() == nullptr;
  const Claim& chosen = may_choose ? choose_region(node, own, join) : own;
  if (node.leads(chosen) || join.detours_left == 0) {
    admit(node, chosen, join);
  } else {
    join.chosen = chosen.region;
    node.messenger.send(node.leader_of(chosen), join);
  }
}

}  // namespace

void handle_join(Node& node, Join join) {
  if (join.point.length != Region::full_length || !join.joiner.id || join.joiner.id == node.self().id) {
    return;
  }
  const std::optional<Region> chosen = std::exchange(join.chosen, std::nullopt);
  if (const Claim* claim = chosen ? node.view.atlas().exactly(*chosen) : nullptr;
      claim != nullptr && claim->owned_by(node.self().id) && !node.leaving) {
    admit(node, *claim, join);
    return;
  }
  const Torus::Coordinates target = node.view.torus().lowest_corner(join.point);
  const Closest own = closest_own_region(node, join, target);
  const Claim* next = next_claim(node, join, target, own.distance);
  // Every step gets closer or uses up a detour, so stale views cannot pass a request round for ever.
  if (own.distance < join.closest) {
    join.closest = own.distance;
  } else if (join.detours_left > 0) {
    --join.detours_left;
  }
  if (next != nullptr && join.detours_left > 0) {
    node.messenger.send(node.leader_of(*next), join);
  } else if (own.region != nullptr) {
    place_near(node, node.view.claim_to(*own.region), join);
  } else if (!node.contacts.empty() && join.detours_left > 0) {
    node.messenger.send(node.random.pick(node.contacts), join);
  }
}

}  // namespace trihop::dht::can
