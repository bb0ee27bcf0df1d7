#include "tools/experiments/hot_spots/hot_spot_experiments.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "dht/hot_spots/simulated_cache.h"
#include "tools/experiments/growth.h"

namespace trihop::tools::experiments {
namespace {

using dht::sim::SimulatedCache;

constexpr dht::Duration traffic_span = std::chrono::seconds(2);
constexpr double zipf_exponent = 0.9;

/// The busiest node's load over the mean that caching and pushing together are to stay under.
constexpr double load_target = 3;

std::size_t queries_per_node(const Trial& trial) {
  return trial.sized(50, 10);
}

struct Defence {
  std::string_view name;
  bool caches = false;
  bool pushes = false;
};
constexpr std::array<Defence, 3> defences{{{"no caching"}, {"caching", true}, {"caching and pushing", true, true}}};

/// Draws names by rank. With one name it is a flash crowd.
class ZipfTraffic {
 public:
  ZipfTraffic(std::string_view label, std::size_t names) : label_(label) {
    for (std::size_t rank = 1; rank <= names; ++rank) {
      cumulative_.push_back((rank == 1 ? 0 : cumulative_.back()) + std::pow(rank, -zipf_exponent));
    }
  }

  std::string_view label() const { return label_; }
  bool is_crowd() const { return cumulative_.size() == 1; }
  std::uint64_t draw(dht::Random& random) const {
    const double point = random.fraction() * cumulative_.back();
    return std::lower_bound(cumulative_.begin(), cumulative_.end(), point) - cumulative_.begin();
  }

 private:
  std::string_view label_;
  std::vector<double> cumulative_;
};

struct LoadSurvey {
  double busiest = 0;
  double mean = 0;
  double mean_hops = 0;
};

/// Everything that the node had to deal with, other than replies and the overlay's upkeep.
std::uint64_t load_of(SimulatedCache& cache) {
  const dht::HotSpotCounters& counters = cache.hot_spots().counters();
  return cache.queries() + counters.requests + counters.offers_received + counters.copies_given;
}

dht::Task<> count_if_answered(SimulatedCache& cache, std::uint64_t name, std::size_t& answered) {
  const std::optional<dht::Copy> copy = co_await cache.get(name);
  answered += copy ? 1 : 0;
}

dht::Result<LoadSurvey> survey_load(dht::sim::OverlayWorld& world, const ZipfTraffic& traffic, const Defence& defence,
                                    const Trial& trial) {
  dht::sim::SimulatedCacheSettings settings;
  settings.capacity = defence.caches ? settings.capacity : 0;
  settings.hot_spots.push_threshold = defence.pushes ? settings.hot_spots.push_threshold : 0;
  std::deque<SimulatedCache> caches;
  for (dht::sim::OverlayNode* node : world.live_nodes()) {
    caches.emplace_back(node->messenger(), node->overlay(), node->random(), settings);
  }

  // Every defence meets the same queries.
  dht::SeededRandom random(trial.seed);
  const std::size_t queries = caches.size() * queries_per_node(trial);
  std::size_t answered = 0;
  dht::Scope clients(world.simulator());
  for (std::size_t query = 0; query < queries; ++query) {
    SimulatedCache& cache = random.pick(caches);
    clients.spawn(count_if_answered(cache, traffic.draw(random), answered));
    world.simulator().run_for(traffic_span / queries);
    trial.progress.count(fmt::format("{}, {}", traffic.label(), defence.name), query, queries);
  }
  world.simulator().run_until([&clients] { return clients.empty(); }, settings.policy.time_limit);
  if (answered != queries) {
    return dht::failure("only {} of {} queries were answered", answered, queries);
  }

  LoadSurvey survey;
  for (SimulatedCache& cache : caches) {
    const auto load = static_cast<double>(load_of(cache));
    survey.busiest = std::max(survey.busiest, load);
    survey.mean += load / static_cast<double>(caches.size());
    survey.mean_hops += static_cast<double>(cache.hot_spots().counters().hops) / static_cast<double>(queries);
  }
  return survey;
}

void add_figures(Report& report, const ZipfTraffic& traffic, const Defence& defence, const LoadSurvey& survey) {
  const std::string name = fmt::format("{}, {}", traffic.label(), defence.name);
  const std::string aim = defence.pushes ? fmt::format(" (aim: {})", load_target) : "";
  // In the small version a crowd sends 320 queries, of which caching leaves each node only its first to pass on.
  const Bounds load = defence.caches ? Bounds{10, 100} : Bounds{traffic.is_crowd() ? 200.0 : 20.0, 330};
  const Bounds ratio = defence.caches ? Bounds{1, 5} : Bounds{traffic.is_crowd() ? 6.0 : 1.0, 17};
  const Bounds hops = defence.caches && traffic.is_crowd() ? Bounds{0, 0.2} : Bounds{0.5, 4};
  report.figures.push_back({name + ": busiest node's load", std::nullopt, survey.busiest, load});
  report.figures.push_back({name + ": busiest over mean" + aim, std::nullopt, survey.busiest / survey.mean, ratio});
  report.figures.push_back({name + ": mean hops", std::nullopt, survey.mean_hops, hops});
}

dht::Result<Report> run_hot_spots(const Trial& trial, const std::string& overlay) {
  const std::size_t size = trial.sized(1000, 32);
  const std::size_t names = 10 * size;
  dht::sim::OverlayWorld world(trial.seed, {.name = overlay});
  if (const dht::Result<> grown = grow(world, size, {}, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  Report report{fmt::format(
      "{} {} nodes start with empty caches, and are sent {} queries each, at random over {} seconds: for {} "
      "names by Zipf's law with exponent {}, or all for one name. A node's load is its clients' "
      "queries, other nodes' lookups, and the pushes that it is offered or gives.",
      size, overlay, queries_per_node(trial), dht::to_seconds(traffic_span), names, zipf_exponent)};
  const std::array<ZipfTraffic, 2> traffics{{{"Zipf", names}, {"flash crowd", 1}}};
  Plot load{"The busiest node", {"traffic"}, {"load over the mean"}};
  Plot hops{"Path length", {"traffic"}, {"mean hops"}};
  for (const Defence& defence : defences) {
    load.series.push_back({std::string(defence.name)});
    hops.series.push_back({std::string(defence.name)});
  }
  for (const ZipfTraffic& traffic : traffics) {
    const auto place = static_cast<double>(load.categories.size());
    load.categories.emplace_back(traffic.label());
    for (std::size_t i = 0; i < defences.size(); ++i) {
      const dht::Result<LoadSurvey> survey = survey_load(world, traffic, defences[i], trial);
      if (!survey) {
        return tl::unexpected(survey.error());
      }
      add_figures(report, traffic, defences[i], *survey);
      load.series[i].points.push_back({place, survey->busiest / survey->mean});
      hops.series[i].points.push_back({place, survey->mean_hops});
    }
  }
  hops.categories = load.categories;
  report.plots = {std::move(load), std::move(hops)};
  return report;
}

}  // namespace

std::span<const Experiment> hot_spot_experiments() {
  static constexpr std::array<Experiment, 4> experiments{{
      {"fpn-hot-spots", "Load and hops with caching and pushed copies, on FPN (CAN section 3.8)",
       [](const Trial& trial) { return run_hot_spots(trial, "fpn"); }},
      {"chord-hot-spots", "Load and hops with caching and pushed copies, on Chord (CAN section 3.8)",
       [](const Trial& trial) { return run_hot_spots(trial, "chord"); }},
      {"can-hot-spots", "Load and hops with caching and pushed copies, on CAN (section 3.8)",
       [](const Trial& trial) { return run_hot_spots(trial, "can"); }},
      {"weighted-hot-spots", "Load and hops with caching and pushed copies, on weighted hashing (CAN section 3.8)",
       [](const Trial& trial) { return run_hot_spots(trial, "weighted"); }},
  }};
  return experiments;
}

}  // namespace trihop::tools::experiments
