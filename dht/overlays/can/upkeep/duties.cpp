#include "dht/overlays/can/upkeep/duties.h"

#include <algorithm>

#include "dht/overlays/can/node/drafting.h"
#include "dht/overlays/can/node/updates.h"

namespace trihop::dht::can {
namespace {

const Claim* sibling_of(const Node& node, const Claim& claim) {
  return claim.region.length == 0 ? nullptr : node.view.atlas().exactly(claim.region.sibling());
}

std::optional<Claim> draft_merger(const Node& node, const Claim& claim) {
  const Claim* sibling = sibling_of(node, claim);
  const auto same_node = [](const Peer& a, const Peer& b) { return a.id == b.id; };
  if (sibling == nullptr || !std::is_permutation(claim.owners().begin(), claim.owners().end(),
                                                 sibling->owners().begin(), sibling->owners().end(), same_node)) {
    return std::nullopt;
  }
  // Backups come from each half in turn, so that the data of both stays within reach.
  std::vector<Peer> backups;
  for (std::size_t i = claim.owner_count; i < node.options.replicas; ++i) {
    for (const Claim* half : {&claim, sibling}) {
      if (i < half->holders.size() && claim.owner_count + backups.size() < node.options.replicas &&
          !contains(backups, half->holders[i].id)) {
        backups.push_back(half->holders[i]);
      }
    }
  }
  Claim merged = draft(node, claim.region.parent(), claim.owners(), backups);
  merged.earned = claim.earned || sibling->earned;
  return merged;
}

std::optional<Claim> draft_repair(const Node& node, const Claim& claim) {
  std::vector<Peer> owners(claim.owners().begin(), claim.owners().end());
  std::erase_if(owners, [&node](const Peer& owner) { return node.links.is_dead(owner.id); });
  Claim repaired = draft(node, claim.region, owners, claim.holders);
  repaired.earned = claim.earned;
  return repaired.holders == claim.holders && repaired.owner_count == claim.owner_count ? std::nullopt
                                                                                        : std::optional(repaired);
}

/// To its peers; or to the sibling, with which it merges; or to the neighbour with the least volume.
std::optional<Claim> draft_handover(const Node& node, const Claim& claim) {
  if (claim.owner_count > 1) {
    return draft_withdrawal(node, claim);
  }
  const std::vector<const Link*> willing = willing_neighbours(node, claim.region);
  const Claim* sibling = sibling_of(node, claim);
  if (sibling != nullptr &&
      std::any_of(willing.begin(), willing.end(), [&](const Link* link) { return sibling->owned_by(link->peer.id); })) {
    return draft(node, claim.region, sibling->owners(), claim.holders);
  }
  const auto smallest = std::min_element(willing.begin(), willing.end(), [](const Link* a, const Link* b) {
    return a->status->owned / a->status->weight < b->status->owned / b->status->weight;
  });
  if (smallest != willing.end()) {
    return draft_transfer(node, claim, (*smallest)->peer);
  }
  for (const Link& link : node.links.all()) {
    if (node.links.is_willing(link)) {
      return draft_transfer(node, claim, link.peer);
    }
  }
  return std::nullopt;
}

std::optional<Claim> draft_duty(const Node& node, const Claim& claim) {
  if (node.leaving) {
    return draft_handover(node, claim);
  }
  if (!node.leads(claim)) {
    return std::nullopt;
  }
  std::optional<Claim> merger = draft_merger(node, claim);
  return merger ? merger : draft_repair(node, claim);
}

}  // namespace

void do_duties(Node& node) {
  for (const Region& region : std::vector(node.view.owned())) {
    const Claim* claim = node.view.atlas().exactly(region);
    if (std::optional<Claim> change = claim == nullptr ? std::nullopt : draft_duty(node, *claim)) {
      write(node, {std::move(*change)});
    }
  }
}

}  // namespace trihop::dht::can
