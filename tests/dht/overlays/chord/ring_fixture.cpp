#include "tests/dht/overlays/chord/ring_fixture.h"

#include <algorithm>

namespace trihop::dht::chord {

void ChordRing::Machine::stop() {
  router.reset();
  overlay.reset();
  messenger.reset();
}

ChordRing::Machine& ChordRing::add(double weight) {
  return machines.emplace_back(fabric, NodeId{simulator.random().next()}, weight);
}

void ChordRing::start(Machine& machine, const std::vector<Peer>& contacts) {
  machine.stop();
  machine.messenger = std::make_unique<Messenger>(simulator, machine.port, machine.peer, simulator.random().next());
  machine.overlay =
      make_overlay({*machine.messenger, simulator.random(), machine, settings, machine.settings, machine.saved});
  machine.router = std::make_unique<Router>(*machine.messenger, *machine.overlay);
  machine.overlay->start(contacts);
}

void ChordRing::grow_to(std::size_t size) {
  while (machines.size() < size) {
    Machine& joiner = add();
    start(joiner, {machines.front().peer});
  }
  ASSERT_TRUE(becomes_right(10s));
}

void ChordRing::start_as_cycle(const std::vector<Machine*>& cycle) {
  const auto point = [&cycle](std::size_t index) {
    const Peer& peer = cycle[index % cycle.size()]->peer;
    return Point{position_of(peer.id, 0), peer};
  };
  for (std::size_t index = 0; index < cycle.size(); ++index) {
    const VirtualNode node{point(index).position, {point(index + 1)}, {point(index + cycle.size() - 1)}};
    cycle[index]->saved = encode(SavedTables{.nodes = {node}});
    start(*cycle[index]);
  }
}

std::vector<ChordRing::Machine*> ChordRing::in_ring_order() {
  std::vector<Machine*> order;
  order.reserve(machines.size());
  for (Machine& machine : machines) {
    order.push_back(&machine);
  }
  std::sort(order.begin(), order.end(),
            [](Machine* a, Machine* b) { return position_of(a->peer.id, 0) < position_of(b->peer.id, 0); });
  return order;
}

std::vector<ChordRing::Machine*> ChordRing::running() {
  std::vector<Machine*> found = in_ring_order();
  std::erase_if(found, [](const Machine* machine) { return !machine->overlay; });
  return found;
}

std::vector<Point> ChordRing::true_ring() {
  std::vector<Point> ring;
  for (Machine* machine : running()) {
    const Parameters parameters({*machine->messenger, simulator.random(), *machine, settings, machine->settings, {}});
    for (const Position position : parameters.positions) {
      ring.push_back({position, machine->peer});
    }
  }
  std::sort(ring.begin(), ring.end(), [](const Point& a, const Point& b) { return a.position < b.position; });
  return ring;
}

std::vector<Peer> ChordRing::true_holders(const std::vector<Point>& ring, Key key) const {
  const auto is_before = [key](const Point& point) { return point.position < key.bits; };
  const std::size_t first = std::partition_point(ring.begin(), ring.end(), is_before) - ring.begin();
  std::vector<Peer> holders;
  for (std::size_t index = first; index < first + ring.size() && holders.size() < settings.replicas; ++index) {
    if (const Peer& machine = ring[index % ring.size()].machine; !contains(holders, machine.id)) {
      holders.push_back(machine);
    }
  }
  return holders;
}

testing::AssertionResult ChordRing::is_right() {
  for (const Machine& machine : machines) {
    if (machine.overlay && !machine.overlay->settled()) {
      return testing::AssertionFailure() << "machine " << machine.port.index() << " is not settled";
    }
  }
  const std::vector<Point> ring = true_ring();
  for (const Point& point : ring) {
    for (const Key key : {Key{point.position}, Key{point.position + 1}}) {
      const std::vector<Peer> holders = true_holders(ring, key);
      for (const Peer& holder : holders) {
        if (machines[sim::Fabric::machine_at(holder.address)].overlay->route(key).holders != holders) {
          return testing::AssertionFailure() << "a holder is wrong about key " << to_string(key);
        }
      }
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult ChordRing::becomes_right(Duration limit, bool meetings) {
  const std::vector<Machine*> members = running();
  for (Duration left = limit; left > 0s && !is_right(); left -= 1s) {
    for (std::size_t index = 0; meetings && index < members.size(); ++index) {
      members[index]->overlay->meet(simulator.random().pick(members)->peer);
    }
    simulator.run_for(1s);
  }
  return is_right();
}

double ChordRing::mean_hops(int lookups) {
  const std::vector<Point> ring = true_ring();
  const std::vector<Machine*> members = running();
  double hops = 0;
  for (int lookup = 0; lookup < lookups; ++lookup) {
    const Key key{simulator.random().next()};
    const Result<Location> found = simulator.finish(simulator.random().pick(members)->router->locate(key)).value();
    EXPECT_TRUE(found && found->holders == true_holders(ring, key)) << to_string(key);
    hops += found ? static_cast<double>(found->hops()) : 0;
  }
  return hops / lookups;
}

}  // namespace trihop::dht::chord
