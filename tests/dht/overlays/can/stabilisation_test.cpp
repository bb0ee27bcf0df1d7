#include <cstdlib>

#include "tests/dht/overlays/can/can_world.h"

namespace trihop::dht::can {
namespace {

void cut_off_at_random(CanWorld& world) {
  Random& random = world.simulator().random();
  const bool both_ways = random.chance(0.6);
  const std::size_t border = random.below(world.size());
  for (sim::MachineIndex few = 0; few <= border; ++few) {
    for (sim::MachineIndex many = border + 1; many < world.size(); ++many) {
      world.fabric().cut(few, many);
      if (both_ways) {
        world.fabric().cut(many, few);
      }
    }
  }
}

/// The first node is spared, so that somebody stays.
void cause_a_fault(CanWorld& world, std::vector<sim::OverlayNode*>& leavers) {
  Random& random = world.simulator().random();
  sim::OverlayNode& node = world.node(1 + random.below(world.size() - 1));
  switch (random.below(9)) {
    case 0:
      world.add(random.chance(0.3) ? 3 : 1);
      break;
    case 1:
    case 2:
      node.kill();
      break;
    case 3:
    case 4:
      std::erase(leavers, &node);
      world.restart(node);
      break;
    case 5:
      if (node.alive()) {
        node.overlay().leave();
        leavers.push_back(&node);
      }
      break;
    case 6:
      cut_off_at_random(world);
      break;
    case 7:
      world.fabric().mend_all_cuts();
      break;
    default:
      world.fabric().conditions() = {.least_delay = 1ms, .most_delay = 300ms, .loss = random.fraction() / 3};
  }
}

std::map<std::string, std::string> random_options(Random& random) {
  const auto sometimes = [&random](std::uint64_t usual) {
    return std::to_string(usual + (random.chance(0.25) ? 1 + random.below(2) : 0));
  };
  return {{"dimensions", std::to_string(1 + random.below(4))},
          {"realities", sometimes(1)},
          {"peers", sometimes(1)},
          {"hashes", sometimes(1)},
          {"landmarks", sometimes(0)},
          {"rtt-weighting", random.chance(0.5) ? "on" : "off"},
          {"uniform-partitioning", random.chance(0.5) ? "on" : "off"}};
}

/// Set TRIHOP_SEEDS for a longer search.
TEST(CanStabilisation, ConvergesAfterAnyFaultsWithAnyOptions) {
  const char* wanted = std::getenv("TRIHOP_SEEDS");
  const std::uint64_t seeds = wanted == nullptr ? 12 : std::strtoull(wanted, nullptr, 10);
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    SeededRandom random(seed);
    CanWorld world(seed, 1 + seed % 4, random_options(random));
    world.grow_to(2 + random.below(24));
    std::vector<sim::OverlayNode*> leavers;
    for (int fault = 0; fault < 24; ++fault) {
      cause_a_fault(world, leavers);
      world.run_for(random.chance(0.5) ? 10ms : random.between(0s, 2 * CanWorld::repair_after));
    }
    world.fabric().conditions() = {};
    world.fabric().mend_all_cuts();
    EXPECT_TRUE(world.settle(2min)) << "with the leavers";
    for (sim::OverlayNode* leaver : leavers) {
      leaver->kill();
    }
    EXPECT_TRUE(world.converges());
  }
}

TEST(CanStabilisation, SurvivorsOfManyAdjacentFailuresEndWithOneRegionEach) {
  CanWorld world(1, 1);
  world.grow_to(96);
  for (sim::OverlayNode* node : world.live_nodes()) {
    if (node->overlay().sketch().front().from[0] < 0.75) {
      node->kill();
    }
  }
  ASSERT_TRUE(world.converges());
  for (sim::OverlayNode* node : world.live_nodes()) {
    EXPECT_EQ(CanWorld::view_of(*node).owned().size(), 1);
  }
}

}  // namespace
}  // namespace trihop::dht::can
