#pragma once

#include <gtest/gtest.h>

#include <deque>

#include "dht/lookup/router.h"
#include "dht/overlays/chord/tables.h"
#include "dht/sim/fabric.h"

namespace trihop::dht::chord {

/// Chord machines that can start from any tables, and are checked against the ring that their positions define.
class ChordRing : public testing::Test {
 protected:
  struct Machine final : OverlayHost {
    Machine(sim::Fabric& fabric, NodeId id, double weight)
        : port(fabric), peer{id, port.address()}, settings{.weight = weight, .repair_after = 5s} {}

    void stop();

    void share_changed() override {}
    void save(Bytes state) override { saved = std::move(state); }
    std::uint64_t bytes_between(Key /*first*/, Key /*last*/) const override { return 0; }

    sim::Fabric::Port port;
    Peer peer;
    NodeSettings settings;
    Bytes saved;
    std::unique_ptr<Messenger> messenger;
    std::unique_ptr<Overlay> overlay;
    std::unique_ptr<Router> router;
  };

  Machine& add(double weight = 1);
  void start(Machine& machine, const std::vector<Peer>& contacts = {});

  /// Joins machines through the first, and expects the ring to become right.
  void grow_to(std::size_t size);

  /// Gives the machines, which have one node each, the tables of a ring in this order, and starts them.
  void start_as_cycle(const std::vector<Machine*>& cycle);

  std::vector<Machine*> in_ring_order();

  /// The nodes of the running machines.
  std::vector<Point> true_ring();

  /// Whether all are settled, and the true holders of the keys on either side of each node name each other.
  testing::AssertionResult is_right();

  /// Waits for that. If `meetings`, each machine meets another once a second.
  testing::AssertionResult becomes_right(Duration limit, bool meetings = false);

  /// Of lookups from random running machines, each of which must find the true holders.
  double mean_hops(int lookups);

  sim::Simulator simulator{1};
  sim::Fabric fabric{simulator};
  OverlaySettings settings{"chord", 3, {{"virtual-nodes", "1"}}};
  std::deque<Machine> machines;

 private:
  std::vector<Peer> true_holders(const std::vector<Point>& ring, Key key) const;
  std::vector<Machine*> running();
};

}  // namespace trihop::dht::chord
