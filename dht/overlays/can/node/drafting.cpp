#include "dht/overlays/can/node/drafting.h"

#include <algorithm>
#include <limits>

namespace trihop::dht::can {
namespace {

std::optional<Status> status_of(const Node& node, NodeId id) {
  if (id == node.self().id) {
    return node.status();
  }
  const Link* link = node.links.find(id);
  return link == nullptr ? std::nullopt : link->status;
}

/// A silent node counts as the most loaded, and one that has not spoken yet as the least.
double relative_load(const Node& node, NodeId id) {
  if (node.links.is_silent(id)) {
    return std::numeric_limits<double>::infinity();
  }
  const Status status = status_of(node, id).value_or(Status{});
  return status.held / status.weight;
}

Peer at_current_address(const Node& node, const Peer& peer) {
  const Link* link = node.links.find(peer.id);
  if (link != nullptr && link->status && !node.links.is_silent(*link)) {
    return link->peer;
  }
  return peer.id == node.self().id ? node.self() : peer;
}

void add_backups(std::vector<const Link*> candidates, std::size_t wanted, Claim& claim) {
  const auto load_with_region = [&claim](const Link* link) {
    return (link->status->held + claim.region.volume()) / link->status->weight;
  };
  std::stable_sort(candidates.begin(), candidates.end(),
                   [&](const Link* a, const Link* b) { return load_with_region(a) < load_with_region(b); });
  for (const Link* candidate : candidates) {
    if (claim.holders.size() < wanted && !claim.held_by(candidate->peer.id)) {
      claim.holders.push_back(candidate->peer);
    }
  }
}

std::vector<const Link*> willing_links(const Node& node) {
  std::vector<const Link*> willing;
  for (const Link& link : node.links.all()) {
    if (node.links.is_willing(link)) {
      willing.push_back(&link);
    }
  }
  return willing;
}

}  // namespace

std::vector<const Link*> willing_neighbours(const Node& node, const Region& region) {
  std::vector<const Link*> willing;
  for (const Claim& claim : node.view.claims()) {
    if (node.view.torus().adjacent(claim.region, region)) {
      for (const Peer& owner : claim.owners()) {
        if (const Link* link = node.links.find(owner.id); link != nullptr && node.links.is_willing(*link)) {
          willing.push_back(link);
        }
      }
    }
  }
  return willing;
}

Claim draft(const Node& node, const Region& region, std::span<const Peer> owners, std::span<const Peer> former) {
  Claim claim{.region = region, .owner_count = static_cast<std::uint8_t>(owners.size())};
  for (const Peer& owner : owners) {
    claim.holders.push_back(at_current_address(node, owner));
  }
  const std::size_t wanted = std::max<std::size_t>(owners.size(), region.reality == 0 ? node.options.replicas : 0);
  for (const Peer& holder : former) {
    if (!claim.held_by(holder.id) && !node.links.is_dead(holder.id) &&
        !status_of(node, holder.id).value_or(Status{}).leaving) {
      claim.holders.push_back(at_current_address(node, holder));
    }
  }
  const auto less_loaded = [&node](const Peer& a, const Peer& b) {
    return relative_load(node, a.id) < relative_load(node, b.id);
  };
  while (claim.holders.size() > wanted) {
    claim.holders.erase(std::max_element(claim.holders.begin() + claim.owner_count, claim.holders.end(), less_loaded));
  }
  if (claim.holders.size() < wanted) {
    add_backups(willing_neighbours(node, region), wanted, claim);
    add_backups(willing_links(node), wanted, claim);
  }
  return claim;
}

Claim draft_transfer(const Node& node, const Claim& claim, const Peer& owner) {
  return draft(node, claim.region, std::span(&owner, 1), claim.holders);
}

Claim draft_withdrawal(const Node& node, const Claim& claim) {
  std::vector<Peer> others(claim.owners().begin(), claim.owners().end());
  std::erase_if(others, [&node](const Peer& owner) { return owner.id == node.self().id; });
  return draft(node, claim.region, others, claim.holders);
}

}  // namespace trihop::dht::can
