#include "dht/overlays/can/node/node.h"

#include <algorithm>

namespace trihop::dht::can {
namespace {

double total_volume(std::span<const Region> regions) {
  double total = 0;
  for (const Region& region : regions) {
    total += region.volume();
  }
  return total;
}

}  // namespace

Node::Node(const OverlayContext& context, std::function<void()> on_change)
    : messenger(context.messenger),
      random(context.random),
      options(context.settings),
      settings(context.node),
      changed(std::move(on_change)),
      view(self().id, options),
      links(settings.upkeep_interval, std::max(settings.repair_after, settings.upkeep_interval / 2)) {}

Status Node::status() const {
  return {settings.weight, total_volume(view.owned()), total_volume(view.held()), leaving};
}

const Peer& Node::leader_of(const Claim& claim) const {
  const std::span<const Peer> owners = claim.owners();
  const auto leader =
      std::find_if(owners.begin(), owners.end(), [this](const Peer& owner) { return !links.is_silent(owner.id); });
  return leader == owners.end() ? owners.front() : *leader;
}

}  // namespace trihop::dht::can
