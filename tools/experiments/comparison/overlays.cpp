#include "tools/experiments/comparison/overlays.h"

#include <algorithm>
#include <array>

#include "dht/overlays/kinds.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments {
namespace {

struct Quality {
  std::string_view title;
  std::string_view axis;
  bool logarithmic = false;
  std::string_view figure;
  Bounds when_small;
};

constexpr std::array<Quality, 4> qualities{{
    {"Hops", "mean hops to a holder", false, "hops", {0.3, 3}},
    {"State", "other nodes in a node's tables", true, "neighbours", {3, 16}},
    {"Balance", "largest share over the mean", false, "largest share over the mean", {1, 2}},
    {"Upkeep", "bytes sent per node and second", true, "upkeep, bytes per node and second", {0, 16'000}},
}};

/// Over evenly spaced keys. Each is asked of a holder of the one before, which mostly knows the answer itself.
dht::Result<double> measure_largest_share(dht::sim::OverlayWorld& world, std::size_t keys) {
  std::vector<double> copies(world.size());
  dht::sim::OverlayNode* asked = &world.node(0);
  for (std::size_t i = 0; i < keys; ++i) {
    const dht::Key key{~std::uint64_t{0} / keys * i};
    std::vector<dht::Peer> holders = asked->overlay().route(key).holders;
    if (holders.empty()) {
      const dht::Result<dht::Location> found = world.simulator().finish(asked->router().locate(key)).value();
      if (!found) {
        return tl::unexpected(found.error());
      }
      holders = found->holders;
    }
    for (const dht::Peer& holder : holders) {
      ++copies[dht::sim::Fabric::machine_at(holder.address)];
    }
    asked = &world.node_at(holders.front());
  }
  return *std::max_element(copies.begin(), copies.end()) * world.size() / (keys * world.settings().replicas);
}

double measure_upkeep(dht::sim::OverlayWorld& world, int seconds) {
  const std::uint64_t before = world.fabric().bytes_carried();
  for (int second = 0; second < seconds; ++second) {
    world.introduce();
    world.simulator().run_for(std::chrono::seconds(1));
  }
  return static_cast<double>(world.fabric().bytes_carried() - before) / (seconds * world.size());
}

/// In the order of `qualities`.
dht::Result<std::array<double, 4>> measure_qualities(const Trial& trial, dht::sim::OverlayWorld& world) {
  const LookupSurvey survey = survey_lookups(world, trial.sized(10'000, 300), trial.progress);
  if (survey.hops.size() < survey.lookups) {
    return dht::failure("the {} overlay lost lookups among {} nodes", world.settings().name, world.size());
  }
  const double neighbours = survey_neighbours(world).mean();
  const double upkeep = measure_upkeep(world, trial.sized(10, 2));
  return measure_largest_share(world, world.size() * trial.sized(1000, 50)).map([&](double largest_share) {
    return std::array{survey.hops.mean(), neighbours, largest_share, upkeep};
  });
}

dht::Result<Report> compare_overlays(const Trial& trial) {
  const std::size_t largest = trial.sized(1024, 16);
  Report report{fmt::format("4 to {} nodes of equal weight, three copies, default options.", largest)};
  for (const Quality& quality : qualities) {
    report.plots.push_back(
        {std::string(quality.title), {"nodes", true}, {std::string(quality.axis), quality.logarithmic}});
  }
  for (const dht::OverlayKind& kind : dht::overlay_kinds()) {
    trial.progress.note(kind.name);
    dht::sim::OverlayWorld world(trial.seed, {.name = std::string(kind.name)});
    for (Plot& plot : report.plots) {
      plot.series.push_back({std::string(kind.name)});
    }
    for (std::size_t nodes = 4; nodes <= largest; nodes *= 4) {
      const dht::Result<std::array<double, 4>> measured =
          grow(world, nodes, {}, trial.progress).and_then([&] { return measure_qualities(trial, world); });
      if (!measured) {
        return tl::unexpected(measured.error());
      }
      for (std::size_t i = 0; i < qualities.size(); ++i) {
        // A logarithmic axis has no place for an overlay that sends nothing.
        if ((*measured)[i] > 0) {
          report.plots[i].series.back().points.push_back({static_cast<double>(nodes), (*measured)[i]});
        }
        if (nodes == 16 || nodes == largest) {
          report.figures.push_back({fmt::format("{}, {} nodes: {}", kind.name, nodes, qualities[i].figure),
                                    std::nullopt, (*measured)[i], qualities[i].when_small});
        }
      }
    }
  }
  return report;
}

}  // namespace

std::span<const Experiment> comparison_experiments() {
  static constexpr Experiment experiment{"overlays", "All overlays on one workload: hops, state, balance and upkeep",
                                         compare_overlays};
  return {&experiment, 1};
}

}  // namespace trihop::tools::experiments
