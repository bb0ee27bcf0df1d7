#include "tools/experiments/survey.h"

#include <algorithm>
#include <utility>

namespace trihop::tools::experiments {
namespace {

using dht::sim::OverlayNode;

constexpr std::size_t lookups_side_by_side = 16384;

class Surveyor {
 public:
  Surveyor(dht::sim::OverlayWorld& world, Progress& progress, const LookupObserver& observer)
      : world_(world), live_(world.live_nodes()), progress_(progress), observer_(observer) {}

  LookupSurvey survey(std::size_t lookups, std::size_t side_by_side) {
    // Every lookup ends by itself, within its router's limits.
    constexpr std::chrono::hours ample{24 * 365};
    return world_.simulator().finish(run(lookups, side_by_side), ample).value();
  }

 private:
  dht::Task<LookupSurvey> run(std::size_t lookups, std::size_t side_by_side) {
    dht::Scope running(world_.simulator());
    for (std::size_t started = 0; started < lookups; ++started) {
      co_await running.room(side_by_side);
      running.spawn(look_up(lookups));
    }
    co_await running.join();
    co_return std::move(survey_);
  }

  dht::Task<> look_up(std::size_t total) {
    dht::Random& random = world_.simulator().random();
    const dht::Key key{random.next()};
    const dht::Result<dht::Location> location = co_await random.pick(live_)->router().locate(key);
    if (location && is_true(key, *location)) {
      survey_.hops.add(location->hops());
      if (location->failed_tries) {
        survey_.failed_tries.add(*location->failed_tries);
      }
      if (observer_) {
        observer_(key, *location);
      }
    } else if (!has_live_holder(key)) {
      ++survey_.without_holder;
    }
    progress_.count("lookups", ++survey_.lookups, total);
  }

  bool is_true(dht::Key key, const dht::Location& location) const {
    const auto agrees = [this, key](const dht::Peer& holder) {
      OverlayNode& node = world_.node_at(holder);
      return !node.alive() || node.overlay().holds(key);
    };
    return dht::contains(location.holders, location.path.back().id) &&
           std::all_of(location.holders.begin(), location.holders.end(), agrees);
  }

  bool has_live_holder(dht::Key key) const {
    return std::any_of(live_.begin(), live_.end(), [key](OverlayNode* node) { return node->overlay().holds(key); });
  }

  dht::sim::OverlayWorld& world_;
  std::vector<OverlayNode*> live_;
  Progress& progress_;
  const LookupObserver& observer_;
  LookupSurvey survey_;
};

}  // namespace

double LookupSurvey::delivered() const {
  return lookups == without_holder ? 1 : static_cast<double>(hops.size()) / (lookups - without_holder);
}

LookupSurvey survey_lookups(dht::sim::OverlayWorld& world, std::size_t lookups, Progress& progress,
                            const LookupObserver& observer) {
  return Surveyor(world, progress, observer).survey(lookups, lookups_side_by_side);
}

LookupSurvey survey_lookups_at_rest(dht::sim::OverlayWorld& world, std::size_t lookups, Progress& progress,
                                    const LookupObserver& observer) {
  const dht::sim::Fabric::Conditions usual =
      std::exchange(world.fabric().conditions(), {.least_delay = {}, .most_delay = {}});
  LookupSurvey survey = Surveyor(world, progress, observer).survey(lookups, 1);
  world.fabric().conditions() = usual;
  return survey;
}

Sample survey_neighbours(dht::sim::OverlayWorld& world) {
  Sample neighbours;
  for (OverlayNode* node : world.live_nodes()) {
    neighbours.add(node->overlay().neighbours().size());
  }
  return neighbours;
}

}  // namespace trihop::tools::experiments
