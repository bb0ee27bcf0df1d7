#include <map>

#include "dht/overlays/chord/ring.h"
#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments::chord {
namespace {

/// Percentages of all lookups.
struct FailedLookups {
  double in_all = 0;
  double by_routing = 0;
};

dht::Result<FailedLookups> fail_and_look_up(const Trial& trial, std::uint64_t seed, std::size_t size, double fraction) {
  dht::sim::OverlayWorld world(seed, as_published());
  const Growth growth{.node = {.repair_after = std::chrono::seconds(2)}};
  if (const dht::Result<> grown = grow(world, size, growth, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  std::map<dht::chord::Position, const dht::sim::OverlayNode*> first_ring;
  for (const dht::sim::OverlayNode* node : world.live_nodes()) {
    first_ring[dht::chord::position_of(node->peer().id, 0)] = node;
  }
  fail_nodes(world, fraction);
  if (!world.settle()) {
    return dht::failure("the ring did not stabilise after {}% of its nodes failed", 100 * fraction);
  }

  const std::size_t lookups = size * trial.sized(100, 10);
  std::size_t found = 0;
  std::size_t lost_with_owner = 0;
  survey_lookups_at_rest(world, lookups, trial.progress, [&](dht::Key key, const dht::Location& location) {
    const auto successor = first_ring.lower_bound(key.bits);
    const dht::sim::OverlayNode* owner = (successor == first_ring.end() ? first_ring.begin() : successor)->second;
    found += location.path.back() == owner->peer() ? 1 : 0;
    lost_with_owner += owner->alive() ? 0 : 1;
  });
  const auto percent = [lookups](std::size_t count) { return 100.0 * count / lookups; };
  return FailedLookups{percent(lookups - found), percent(lookups - found - lost_with_owner)};
}

}  // namespace

dht::Result<Report> mass_failure(const Trial& trial) {
  const std::size_t size = trial.sized(10'000, 150);
  Report report;
  Series measured{"measured", {{0, 0}}};
  Series published{"published", {{0, 0}}, true};
  double worst_by_routing = 0;
  for (const int percent : trial.sized<std::vector<int>>({5, 10, 20, 50}, {20})) {
    trial.progress.note(fmt::format("{}% of the nodes fail", percent));
    const auto expected = static_cast<double>(percent);
    const dht::Result<FailedLookups> failed = fail_and_look_up(trial, trial.seed + percent, size, expected / 100);
    if (!failed) {
      return tl::unexpected(failed.error());
    }
    measured.points.push_back({expected, failed->in_all});
    published.points.push_back({expected, expected});
    worst_by_routing = std::max(worst_by_routing, failed->by_routing);
    report.figures.push_back({fmt::format("lookups that fail, {}% of nodes failed", percent),
                              expected,
                              failed->in_all,
                              {expected - 14, expected + 18},
                              "%"});
  }
  report.figures.push_back({"that fail for any other reason, at worst", 0, worst_by_routing, {0, 0}, "%"});
  report.setup = fmt::format(
      "Some of {} nodes fail at once, with no replicas. When the ring has stabilised, a lookup fails unless it finds "
      "the node that had the key before.",
      size);
  report.plots.push_back({"Failures at once", {"nodes failed, %"}, {"lookups that fail, %"}, {measured, published}});
  return report;
}

}  // namespace trihop::tools::experiments::chord
