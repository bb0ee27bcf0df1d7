#include "dht/overlays/can/node/links.h"

#include <algorithm>

namespace trihop::dht::can {
namespace {

/// One that drops off the list is merely waited for as long as any silent node.
constexpr std::size_t max_forgotten = 256;

auto place_of_link(auto& links, NodeId node) {
  return std::partition_point(links.begin(), links.end(), [node](const Link& link) { return link.peer.id < node; });
}

}  // namespace

const Link* Links::find(NodeId node) const {
  const auto found = place_of_link(links_, node);
  return found != links_.end() && found->peer.id == node ? &*found : nullptr;
}

Link& Links::heard_from(const Peer& peer) {
  auto link = place_of_link(links_, peer.id);
  if (link == links_.end() || link->peer.id != peer.id) {
    link = links_.emplace(link);
  }
  link->peer = peer;
  return *link;
}

void Links::keep(std::vector<Need> needs) {
  std::sort(needs.begin(), needs.end(), [](const Need& a, const Need& b) {
    return std::tie(a.peer.id, b.role, a.peer.address) < std::tie(b.peer.id, a.role, b.peer.address);
  });
  const auto same_node = [](const Need& a, const Need& b) { return a.peer.id == b.peer.id; };
  needs.erase(std::unique(needs.begin(), needs.end(), same_node), needs.end());
  std::vector<Link> kept;
  kept.reserve(needs.size());
  for (const Need& need : needs) {
    const Link* known = find(need.peer.id);
    Link& link = kept.emplace_back(known != nullptr ? *known : Link{.peer = need.peer});
    link.role = need.role;
    if (std::find(forgotten_.begin(), forgotten_.end(), link.peer.id) != forgotten_.end()) {
      link.silence = std::max(link.silence, dead_after_);
    }
  }
  links_ = std::move(kept);
}

void Links::forget(NodeId node) {
  std::erase(forgotten_, node);
  if (forgotten_.size() == max_forgotten) {
    forgotten_.erase(forgotten_.begin());
  }
  forgotten_.push_back(node);
}

void Links::revive(Link& link) {
  std::erase(forgotten_, link.peer.id);
  link.asked_at.reset();
  link.silence = Duration::zero();
}

bool Links::is_silent(NodeId node) const {
  const Link* link = find(node);
  return link != nullptr && is_silent(*link);
}

bool Links::is_dead(NodeId node) const {
  const Link* link = find(node);
  return link != nullptr && link->silence >= dead_after_;
}

const Peer& Links::nearest(std::span<const Peer> peers) const {
  const auto remoteness = [this](const Peer& peer) {
    const Link* link = find(peer.id);
    return link == nullptr ? std::tuple(false, Duration::max(), true)
                           : std::tuple(is_silent(*link), link->round_trip.value_or(Duration::max()), !link->status);
  };
  return *std::min_element(peers.begin(), peers.end(),
                           [&](const Peer& a, const Peer& b) { return remoteness(a) < remoteness(b); });
}

}  // namespace trihop::dht::can
