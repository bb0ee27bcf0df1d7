#include "tests/dht/overlays/can/can_world.h"

#include <algorithm>

namespace trihop::dht::can {

void CanWorld::grow_to(std::size_t nodes) {
  while (size() < nodes) {
    add();
    simulator().run_for(50ms);
  }
  EXPECT_TRUE(converges());
}

void CanWorld::run_for(Duration span) {
  for (Duration left = span; left > 0s; left -= 1s) {
    introduce();
    simulator().run_for(std::min<Duration>(left, 1s));
  }
}

testing::AssertionResult CanWorld::tiles_the_space() {
  Atlas whole;
  for (sim::OverlayNode* node : live_nodes()) {
    for (const Region& region : view_of(*node).owned()) {
      if (whole.exactly(region) == nullptr && !whole.overlapping(region).empty()) {
        return testing::AssertionFailure() << "two regions overlap";
      }
      whole.merge(view_of(*node).claim_to(region));
    }
  }
  double volume = 0;
  for (const Claim& claim : whole.claims()) {
    volume += claim.region.volume();
  }
  if (volume != Options(settings()).realities) {
    return testing::AssertionFailure() << "the regions have a volume of " << volume;
  }
  for (sim::OverlayNode* node : live_nodes()) {
    for (const Claim& claim : view_of(*node).claims()) {
      if (const Claim* truth = whole.covering(claim.region); truth == nullptr || truth->holders != claim.holders) {
        return testing::AssertionFailure() << "node " << node->port().index() << " has a stale claim";
      }
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult CanWorld::agrees_on(Key key) {
  const Result<Location> found = simulator().finish(random_live_node().router().locate(key)).value();
  if (!found) {
    return testing::AssertionFailure() << found.error();
  }
  std::size_t holders = 0;
  for (sim::OverlayNode* node : live_nodes()) {
    if (node->overlay().holds(key)) {
      ++holders;
      if (node->overlay().route(key).holders != found->holders) {
        return testing::AssertionFailure() << "the holders of " << to_string(key) << " disagree";
      }
    }
  }
  if (holders != found->holders.size() || holders < std::min<std::size_t>(settings().replicas, live_nodes().size())) {
    return testing::AssertionFailure() << to_string(key) << " has " << holders << " holders";
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult CanWorld::converges() {
  if (!settle(2min)) {
    return testing::AssertionFailure() << "it did not settle";
  }
  testing::AssertionResult result = tiles_the_space();
  for (int key = 0; result && key < 16; ++key) {
    result = agrees_on(Key{simulator().random().next()});
  }
  return result;
}

double CanWorld::mean_hops() {
  constexpr int lookups = 300;
  double hops = 0;
  for (int lookup = 0; lookup < lookups; ++lookup) {
    const Key key{simulator().random().next()};
    hops += simulator().finish(random_live_node().router().locate(key)).value().value().hops();
  }
  return hops / lookups;
}

}  // namespace trihop::dht::can
