#include "dht/sim/overlay_world.h"

#include <algorithm>

#include "dht/overlays/kinds.h"

namespace trihop::dht::sim {

OverlayNode::OverlayNode(Simulator& simulator, Fabric& fabric, NodeSettings settings)
    : simulator_(simulator),
      random_(simulator.random().next()),
      port_(fabric),
      peer_{NodeId{random_.next() | 1}, port_.address()},
      settings_(settings) {}

OverlayNode::Process::Process(OverlayNode& node, const OverlaySettings& settings, RouterLimits limits)
    : messenger(node.simulator_, node.port_, node.peer_, node.random_.next()),
      overlay(make_overlay({messenger, node.random_, node, settings, node.settings_, node.saved_})),
      router(messenger, *overlay, limits) {}

void OverlayNode::start(const OverlaySettings& settings, RouterLimits limits, std::span<const WeightedPeer> roster,
                        std::span<const Peer> contacts) {
  process_.reset();
  process_ = std::make_unique<Process>(*this, settings, limits);
  overlay().set_roster(roster);
  overlay().start(contacts);
}

void OverlayNode::share_changed() {
  if (on_share_changed) {
    on_share_changed();
  }
}

std::uint64_t OverlayNode::bytes_between(Key first, Key last) const {
  return stored_between ? stored_between(first, last) : 0;
}

OverlayWorld::OverlayWorld(std::uint64_t seed, OverlaySettings settings, RouterLimits limits)
    : simulator_(seed), fabric_(simulator_), settings_(std::move(settings)), limits_(limits) {}

std::vector<OverlayNode*> OverlayWorld::live_nodes() {
  std::vector<OverlayNode*> live;
  for (const auto& node : nodes_) {
    if (node->alive()) {
      live.push_back(node.get());
    }
  }
  return live;
}

OverlayNode& OverlayWorld::random_live_node() {
  while (true) {
    if (OverlayNode& node = *simulator_.random().pick(nodes_); node.alive()) {
      return node;
    }
  }
}

std::vector<Peer> OverlayWorld::contacts_for(const OverlayNode& joiner) {
  constexpr int draws = 32;
  std::vector<Peer> contacts;
  for (int draw = 0; draw < draws; ++draw) {
    OverlayNode& node = *simulator_.random().pick(nodes_);
    if (&node != &joiner && node.alive() && node.overlay().settled()) {
      return {node.peer()};
    }
  }
  for (const auto& node : nodes_) {
    if (node.get() != &joiner && contacts.size() < draws) {
      contacts.push_back(node->peer());
    }
  }
  return contacts;
}

OverlayNode& OverlayWorld::add_node(NodeSettings settings) {
  OverlayNode& node = *nodes_.emplace_back(std::make_unique<OverlayNode>(simulator_, fabric_, settings));
  roster_.push_back({node.peer(), settings.weight});
  restart(node);
  return node;
}

void OverlayWorld::restart(OverlayNode& node) {
  node.start(settings_, limits_, roster_, contacts_for(node));
}

void OverlayWorld::publish_roster() {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    roster_[i].weight = nodes_[i]->settings().weight;
  }
  for (OverlayNode* node : live_nodes()) {
    node->overlay().set_roster(roster_);
  }
}

void OverlayWorld::introduce() {
  const std::vector<OverlayNode*> live = live_nodes();
  for (OverlayNode* node : live) {
    OverlayNode* other = simulator_.random().pick(live);
    const MachineIndex here = node->port().index();
    const MachineIndex there = other->port().index();
    if (other != node && fabric_.is_open(here, there) && fabric_.is_open(there, here)) {
      node->overlay().meet(other->peer());
    }
  }
}

bool OverlayWorld::all_settled() {
  return std::all_of(nodes_.begin(), nodes_.end(),
                     [](const auto& node) { return !node->alive() || node->overlay().settled(); });
}

bool OverlayWorld::settle(Duration limit) {
  constexpr int calm_intervals_needed = 4;
  const Instant deadline = simulator_.now() + limit;
  publish_roster();
  for (int calm = 0; calm < calm_intervals_needed; calm = all_settled() ? calm + 1 : 0) {
    if (simulator_.now() >= deadline) {
      return false;
    }
    introduce();
    simulator_.run_for(nodes_.front()->settings().upkeep_interval);
  }
  return true;
}

}  // namespace trihop::dht::sim
