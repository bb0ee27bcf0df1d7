#include <fmt/core.h>

#include <algorithm>

#include "tools/experiments/fpn/experiments.h"
#include "tools/experiments/fpn/paper_settings.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments::fpn {
namespace {

/// The paper does not say how fast its network grows. This is as slow as a few minutes of simulation allow.
constexpr double growth_per_interval = 0.02;
constexpr std::size_t lookups_per_join = 10;

}  // namespace

dht::Result<Report> run_growth(const Trial& trial) {
  const std::size_t size = trial.sized(20'000, 100);
  dht::sim::OverlayWorld world(trial.seed, paper_settings());
  const dht::NodeSettings node;
  Progress silent;
  Sample hops;
  std::size_t lookups = 0;
  Series mean{"mean"};
  Series tail{"99th percentile"};

  world.add_node(node);
  for (std::size_t next_point = 4; world.size() < size;) {
    const std::size_t joins = std::clamp<std::size_t>(world.size() * growth_per_interval, 1, size - world.size());
    for (std::size_t joined = 1; joined <= joins; ++joined) {
      world.add_node(node);
      world.simulator().run_for(node.upkeep_interval / joins);
    }
    const LookupSurvey survey = survey_lookups(world, joins * lookups_per_join, silent);
    lookups += survey.lookups;
    for (const double length : survey.hops.values()) {
      hops.add(length);
    }
    if (world.size() >= next_point || world.size() == size) {
      mean.points.push_back({static_cast<double>(world.size()), hops.mean()});
      tail.points.push_back({static_cast<double>(world.size()), hops.percentile(99)});
      next_point = world.size() * 3 / 2;
    }
    trial.progress.count("nodes joined", world.size(), size);
  }

  const double delivered = 100.0 * hops.size() / lookups;
  return Report{
      fmt::format("A network with one holder for each region grows to {} nodes, by {}% in each ping interval, with {} "
                  "lookups for each join and no pause for the tables to catch up.",
                  size, 100 * growth_per_interval, lookups_per_join),
      {{"delivered within 3 hops", 99, delivered * hops.fraction_between(0, 3), {90, 100}, "%"},
       {"delivered", std::nullopt, delivered, {99, 100}, "%"},
       {"mean hops", std::nullopt, hops.mean(), {1, 3}}},
      {{"Path length in a growing network, cumulative", {"nodes", true}, {"hops"}, {mean, tail}}}};
}

}  // namespace trihop::tools::experiments::fpn
