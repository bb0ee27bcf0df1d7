#include <set>

#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/growth.h"

namespace trihop::tools::experiments::chord {
namespace {

/// The node at which a lookup of each key ends, from a random live node; no node where it fails.
class OwnerCensus {
 public:
  OwnerCensus(dht::sim::OverlayWorld& world, std::span<const dht::Key> keys, Progress& progress)
      : world_(world), keys_(keys), progress_(progress), owners_(keys.size()) {}

  dht::Task<std::vector<dht::NodeId>> run() {
    constexpr std::size_t side_by_side = 16384;
    dht::Scope running(world_.simulator());
    for (std::size_t index = 0; index < keys_.size(); ++index) {
      co_await running.room(side_by_side);
      running.spawn(look_up(index));
      progress_.count("lookups", index, keys_.size());
    }
    co_await running.join();
    co_return std::move(owners_);
  }

 private:
  dht::Task<> look_up(std::size_t index) {
    const dht::Result<dht::Location> location = co_await world_.random_live_node().router().locate(keys_[index]);
    owners_[index] = location ? location->path.back().id : dht::NodeId();
  }

  dht::sim::OverlayWorld& world_;
  std::span<const dht::Key> keys_;
  Progress& progress_;
  std::vector<dht::NodeId> owners_;
};

std::vector<dht::NodeId> find_owners(dht::sim::OverlayWorld& world, std::span<const dht::Key> keys,
                                     Progress& progress) {
  OwnerCensus census(world, keys, progress);
  return world.simulator().finish(census.run(), std::chrono::hours(24)).value();
}

/// Percentages of all lookups.
struct FailedLookups {
  double in_all = 0;
  double with_live_owner = 0;
};

dht::Result<FailedLookups> fail_and_look_up(const Trial& trial, std::uint64_t seed, std::size_t size, double fraction) {
  dht::sim::OverlayWorld world(seed, as_published());
  const Growth growth{.node = {.repair_after = std::chrono::seconds(2)}};
  if (const dht::Result<> grown = grow(world, size, growth, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  std::vector<dht::Key> keys(size * trial.sized(100, 10));
  for (dht::Key& key : keys) {
    key.bits = world.simulator().random().next();
  }
  const std::vector<dht::NodeId> before = find_owners(world, keys, trial.progress);
  fail_nodes(world, fraction);
  if (!world.settle()) {
    return dht::failure("the ring did not stabilise after {}% of its nodes failed", 100 * fraction);
  }
  const std::vector<dht::NodeId> after = find_owners(world, keys, trial.progress);

  std::set<dht::NodeId> live;
  for (const dht::sim::OverlayNode* node : world.live_nodes()) {
    live.insert(node->peer().id);
  }
  FailedLookups failed;
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const double percent = after[index] && after[index] == before[index] ? 0 : 100.0 / keys.size();
    failed.in_all += percent;
    failed.with_live_owner += !before[index] || live.contains(before[index]) ? percent : 0;
  }
  return failed;
}

}  // namespace

dht::Result<Report> mass_failure(const Trial& trial) {
  const std::size_t size = trial.sized(10'000, 150);
  Report report;
  Series measured{"measured", {{0, 0}}};
  Series published{"published", {{0, 0}}, true};
  double worst_with_live_owner = 0;
  for (const int percent : trial.sized<std::vector<int>>({5, 10, 20, 50}, {20})) {
    trial.progress.note(fmt::format("{}% of the nodes fail", percent));
    const auto expected = static_cast<double>(percent);
    const dht::Result<FailedLookups> failed = fail_and_look_up(trial, trial.seed + percent, size, expected / 100);
    if (!failed) {
      return tl::unexpected(failed.error());
    }
    measured.points.push_back({expected, failed->in_all});
    published.points.push_back({expected, expected});
    worst_with_live_owner = std::max(worst_with_live_owner, failed->with_live_owner);
    report.figures.push_back({fmt::format("lookups that fail, {}% of nodes failed", percent),
                              expected,
                              failed->in_all,
                              {expected - 14, expected + 18},
                              "%"});
  }
  report.figures.push_back({"that fail though the key's node lives, at worst", 0, worst_with_live_owner, {0, 0}, "%"});
  report.setup = fmt::format(
      "Some of {} nodes fail at once, with no replicas. When the ring has stabilised, a lookup fails unless it finds "
      "the node that had the key before.",
      size);
  report.plots.push_back({"Failures at once", {"nodes failed, %"}, {"lookups that fail, %"}, {measured, published}});
  return report;
}

}  // namespace trihop::tools::experiments::chord
