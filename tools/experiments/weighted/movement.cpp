#include "dht/overlays/weighted/forecast.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/weighted/weighted_experiments.h"

namespace trihop::tools::experiments::weighted {
namespace {

/// Follows a fixed set of keys from one roster to the next.
class KeyTracker {
 public:
  /// Percentages of all keys.
  struct Moves {
    double to_the_node = 0;
    double elsewhere = 0;
  };

  KeyTracker(dht::sim::OverlayWorld& world, std::size_t count) : world_(world) {
    for (std::size_t index = 0; index < count; ++index) {
      const dht::Key key{world.simulator().random().next()};
      homes_.emplace_back(key, home_of(key));
    }
  }

  Moves moves_since_last(dht::NodeId node) {
    Moves moves;
    for (auto& [key, home] : homes_) {
      if (const dht::NodeId old_home = std::exchange(home, home_of(key)); old_home != home) {
        (home == node ? moves.to_the_node : moves.elsewhere) += 100.0 / static_cast<double>(homes_.size());
      }
    }
    return moves;
  }

 private:
  dht::NodeId home_of(dht::Key key) { return world_.random_live_node().overlay().route(key).holders.front().id; }

  dht::sim::OverlayWorld& world_;
  std::vector<std::pair<dht::Key, dht::NodeId>> homes_;
};

std::vector<dht::WeightedPeer> roster_of(dht::sim::OverlayWorld& world) {
  std::vector<dht::WeightedPeer> roster;
  for (dht::sim::OverlayNode* node : world.live_nodes()) {
    roster.push_back({node->peer(), node->settings().weight});
  }
  return roster;
}

}  // namespace

dht::Result<Report> movement(const Trial& trial) {
  const std::size_t size = trial.sized(1000, 20);
  const std::size_t keys = trial.sized(1'000'000, 5000);
  const dht::OverlaySettings settings{"weighted", 1, {}};

  dht::sim::OverlayWorld world(trial.seed, settings);
  Growth growth;
  growth.node_at = [](std::size_t index) { return dht::NodeSettings{.weight = 1.0 + index % 4}; };
  if (const dht::Result<> grown = grow(world, size, growth, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  KeyTracker tracker(world, keys);

  // The newcomer starts with a twentieth of the others' weight, and then doubles it, again and again.
  const double first_weight = 2.5 * static_cast<double>(size) / 20;
  const double arrival = 100 * dht::weighted::forecast_arrival(settings, roster_of(world), first_weight);
  dht::sim::OverlayNode& newcomer = world.add_node({.weight = 0});
  Series moved{"moved to the node"};
  Series forecast{"forecast", {}, true};
  double elsewhere = 0;
  for (int doublings = 0; doublings < trial.sized(5, 2); ++doublings) {
    const double weight = first_weight * (1 << doublings);
    const dht::NodeId id = newcomer.peer().id;
    forecast.points.push_back({weight, 100 * dht::weighted::forecast(settings, roster_of(world), id, weight).moved});
    newcomer.settings().weight = weight;
    if (!world.settle()) {
      return dht::failure("the nodes did not settle after a change of weight");
    }
    const KeyTracker::Moves moves = tracker.moves_since_last(id);
    moved.points.push_back({weight, moves.to_the_node});
    elsewhere += moves.elsewhere;
  }
  return Report{
      fmt::format(
          "A node joins {} others of weights 1 to 4, and then doubles its weight {} times; {} keys are followed.", size,
          moved.points.size() - 1, keys),
      {{"keys that move to any other node", 0, elsewhere, {0, 0}, "%"},
       {"keys that move to the joiner", 100.0 / 21, moved.points.front().y, {3, 6.6}, "%"},
       {"as forecast from their heights (fact 2)", 100.0 / 21, arrival, {4.3, 5.2}, "%"},
       {"moved by the last doubling, over the forecast",
        std::nullopt,
        moved.points.back().y / forecast.points.back().y,
        {0.7, 1.3}}},
      {{"Keys that move at each step", {"the node's new weight", true}, {"keys, %"}, {moved, forecast}}}};
}

}  // namespace trihop::tools::experiments::weighted
