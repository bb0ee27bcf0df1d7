#include "dht/overlays/can/node/updates.h"

#include <algorithm>

#include "dht/overlays/can/node/drafting.h"

namespace trihop::dht::can {
namespace {

void append_peers(std::vector<Peer>& list, std::span<const Peer> peers) {
  list.insert(list.end(), peers.begin(), peers.end());
}

bool concerns(const View& view, const Claim& other, const Claim& written) {
  return view.torus().adjacent(other.region, written.region) || view.are_twins(other.region, written.region);
}

std::vector<Claim> claims_around(const View& view, const Claim& claim) {
  std::vector<Claim> around;
  std::copy_if(view.claims().begin(), view.claims().end(), std::back_inserter(around),
               [&](const Claim& other) { return concerns(view, other, claim); });
  return around;
}

/// A node that was thought dead, or was on the other side of a partition, may find its region swallowed by a larger
/// one. Taking it back moves the least data, and makes the finer of two divisions of the space the one that lasts.
void recover_place(Node& node, const Region& lost) {
  if (node.leaving || node.view.has_place_in(lost.reality)) {
    return;
  }
  node.former_place = lost.point_inside(node.random.next());
  if (const Claim* usurper = node.view.atlas().covering(lost); usurper != nullptr && usurper->region != lost) {
    write(node, {draft(node, lost, std::span(&node.self(), 1), usurper->holders)});
  }
}

}  // namespace

Stamp stamp_over(Node& node, const Region& region) {
  std::uint64_t version = 0;
  for (const Claim& claim : node.view.atlas().overlapping(region)) {
    version = std::max(version, claim.stamp.version);
  }
  return {version + 1, node.random.next()};
}

void write(Node& node, std::vector<Claim> drafts) {
  for (Claim& claim : drafts) {
    claim.stamp = stamp_over(node, claim.region);
  }
  publish(node, std::move(drafts));
}

void publish(Node& node, std::vector<Claim> claims, std::span<const Claim> nearby) {
  std::vector<Peer> audience;
  std::vector<std::pair<Peer, std::size_t>> new_owners;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    for (const Claim& replaced : node.view.atlas().overlapping(claims[i].region)) {
      append_peers(audience, replaced.holders);
    }
    append_peers(audience, claims[i].holders);
    const Claim* before = node.view.atlas().covering(claims[i].region);
    for (const Peer& owner : claims[i].owners()) {
      if (owner.id != node.self().id && (before == nullptr || !before->owned_by(owner.id))) {
        new_owners.emplace_back(owner, i);
      }
    }
  }
  node.view.accept(claims);
  node.view.hear(nearby, NodeId{});
  node.unsaved = true;
  node.changed();

  for (const Claim& other : node.view.claims()) {
    if (std::any_of(claims.begin(), claims.end(), [&](const Claim& own) { return concerns(node.view, other, own); })) {
      append_peers(audience, other.owners());
    }
  }
  std::sort(audience.begin(), audience.end());
  audience.erase(std::unique(audience.begin(), audience.end()), audience.end());

  // New owners hear first, so that they know of their regions by the time that others turn to them.
  Update update{.status = node.status(), .written = std::move(claims)};
  for (const auto& [owner, index] : new_owners) {
    update.nearby = claims_around(node.view, update.written[index]);
    node.messenger.send(owner, update);
    std::erase(audience, owner);
  }
  update.nearby.clear();
  for (const Peer& peer : audience) {
    if (peer.id != node.self().id) {
      node.messenger.send(peer, update);
    }
  }
}

void learn(Node& node, NodeId sender, std::span<const Claim> written, std::span<const Claim> known) {
  const std::vector<Region> owned_before = node.view.owned();
  const bool accepted = node.view.accept(written);
  if (node.view.hear(known, sender) || accepted) {
    node.unsaved = true;
    node.changed();
    for (const Region& region : owned_before) {
      recover_place(node, region);
    }
  }
}

}  // namespace trihop::dht::can
