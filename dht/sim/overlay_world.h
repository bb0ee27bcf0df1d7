#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "dht/lookup/router.h"
#include "dht/sim/fabric.h"

namespace trihop::dht::sim {

/// A simulated machine that runs an overlay and a router, and nothing above them.
class OverlayNode final : private OverlayHost {
 public:
  OverlayNode(Simulator& simulator, Fabric& fabric, NodeSettings settings);

  /// Starts the process, from its saved state if it ran before.
  void start(const OverlaySettings& settings, RouterLimits limits, std::span<const WeightedPeer> roster,
             std::span<const Peer> contacts);
  void kill() { process_.reset(); }
  bool alive() const { return process_ != nullptr; }

  /// Moves the other's data folder to this machine, as for a node that changes its address. Both must be dead.
  void inherit(OverlayNode& other) {
    std::swap(peer_.id, other.peer_.id);
    std::swap(saved_, other.saved_);
  }

  const Peer& peer() const { return peer_; }
  NodeSettings& settings() { return settings_; }
  Fabric::Port& port() { return port_; }
  Random& random() { return random_; }

  /// These three need a live node.
  Messenger& messenger() { return process_->messenger; }
  Overlay& overlay() { return *process_->overlay; }
  Router& router() { return process_->router; }

  /// Stand in for a store, where an experiment has one.
  std::function<void()> on_share_changed;
  std::function<std::uint64_t(Key first, Key last)> stored_between;

 private:
  struct Process {
    Process(OverlayNode& node, const OverlaySettings& settings, RouterLimits limits);

    Messenger messenger;
    std::unique_ptr<Overlay> overlay;
    Router router;
  };

  void share_changed() override;
  void save(Bytes state) override { saved_ = std::move(state); }
  std::uint64_t bytes_between(Key first, Key last) const override;

  Simulator& simulator_;
  SeededRandom random_;
  Fabric::Port port_;
  Peer peer_;
  NodeSettings settings_;
  Bytes saved_;
  std::unique_ptr<Process> process_;
};

/// Many overlay nodes on one fabric. It plays the part of the operator and of the membership protocol, and tells a node
/// nothing that those would not.
class OverlayWorld {
 public:
  OverlayWorld(std::uint64_t seed, OverlaySettings settings, RouterLimits limits = {});

  Simulator& simulator() { return simulator_; }
  Fabric& fabric() { return fabric_; }
  const OverlaySettings& settings() const { return settings_; }

  std::size_t size() const { return nodes_.size(); }
  OverlayNode& node(std::size_t index) { return *nodes_[index]; }
  OverlayNode& node_at(const Peer& peer) { return *nodes_[Fabric::machine_at(peer.address)]; }
  std::vector<OverlayNode*> live_nodes();

  /// There must be one.
  OverlayNode& random_live_node();

  /// Starts a node that joins through a random live one that has its place, or founds the overlay. No time passes.
  OverlayNode& add_node(NodeSettings settings = {});

  void restart(OverlayNode& node);

  /// Tells every live node who the members are. Only the weighted overlay needs it, after nodes were added.
  void publish_roster();

  /// Has each live node meet a random member that it can reach, as heartbeats do.
  void introduce();

  bool all_settled();

  /// Runs, with introductions, until every live node has been settled for a few upkeep intervals.
  bool settle(Duration limit = 5min);

 private:
  std::vector<Peer> contacts_for(const OverlayNode& joiner);

  Simulator simulator_;
  Fabric fabric_;
  OverlaySettings settings_;
  RouterLimits limits_;
  std::vector<std::unique_ptr<OverlayNode>> nodes_;
  std::vector<WeightedPeer> roster_;
};

}  // namespace trihop::dht::sim
