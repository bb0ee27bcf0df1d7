#include "tools/experiments/growth.h"

#include <algorithm>
#include <cmath>

namespace trihop::tools::experiments {
namespace {

/// The nodes of one wave, as a fraction of those that are there. The next starts when these have their places.
constexpr double wave_fraction = 0.5;

/// In upkeep intervals. A wave that takes longer is left to finish alongside the next.
constexpr int wave_patience = 30;
constexpr int settling_patience = 600;

/// Runs until each node from `first` on has been seen settled. Each is asked only until then, which keeps the polling
/// cheap in a large network.
bool await_nodes(dht::sim::OverlayWorld& world, std::size_t first, dht::Duration limit) {
  const auto all_seen_settled = [&world, &first] {
    while (first < world.size() && (!world.node(first).alive() || world.node(first).overlay().settled())) {
      ++first;
    }
    return first == world.size();
  };
  return world.simulator().run_until(all_seen_settled, limit, std::chrono::milliseconds(10));
}

}  // namespace

dht::Result<> grow(dht::sim::OverlayWorld& world, std::size_t size, const Growth& growth, Progress& progress) {
  const dht::Duration interval = growth.node.upkeep_interval;
  while (world.size() < size) {
    const std::size_t first = world.size();
    const std::size_t end = std::min(size, first + std::max<std::size_t>(1, first * wave_fraction));
    while (world.size() < end) {
      world.add_node(growth.node_at ? growth.node_at(world.size()) : growth.node);
    }
    world.publish_roster();
    await_nodes(world, first, wave_patience * interval);
    progress.count("nodes joined", world.size(), size);
  }
  progress.count("settling, with nodes", world.size(), size);
  const dht::Duration limit = settling_patience * interval;
  if (!(growth.run_upkeep ? world.settle(limit) : await_nodes(world, 0, limit))) {
    return dht::failure("{} nodes of the {} overlay did not settle within {:.0f} simulated seconds", size,
                        world.settings().name, dht::to_seconds(limit));
  }
  return {};
}

void fail_nodes(dht::sim::OverlayWorld& world, double fraction) {
  std::vector<dht::sim::OverlayNode*> victims = world.live_nodes();
  world.simulator().random().shuffle(victims);
  victims.resize(std::min<std::size_t>(std::lround(victims.size() * fraction), victims.size() - 1));
  for (dht::sim::OverlayNode* victim : victims) {
    victim->kill();
  }
}

}  // namespace trihop::tools::experiments
