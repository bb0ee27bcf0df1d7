#include <array>
#include <cmath>

#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments::chord {
namespace {

constexpr dht::Duration stabilisation_period = std::chrono::seconds(30);

/// As in the paper, a node that is found dead is dropped at once.
constexpr dht::NodeSettings churning_node{.repair_after = dht::Duration::zero(),
                                          .upkeep_interval = stabilisation_period};

/// Percentages of the lookups of each run.
struct ChurnFailures {
  Sample without_retries;
  Sample with_retries;
};

/// Follows each node's first choice. It fails at the first dead node, and takes no simulated time.
bool arrives_without_retries(dht::sim::OverlayWorld& world, dht::sim::OverlayNode* node, dht::Key key) {
  for (std::size_t hops = 0; node->alive() && hops < dht::RouterLimits().max_asked; ++hops) {
    const dht::Route route = node->overlay().route(key);
    if (dht::contains(route.holders, node->peer().id)) {
      return true;
    }
    if (route.holders.empty() && route.next.empty()) {
      break;
    }
    node = &world.node_at(route.holders.empty() ? route.next.front() : route.holders.front());
  }
  return false;
}

dht::Result<> run_churn(const Trial& trial, std::uint64_t seed, std::size_t size, double rate, dht::Duration span,
                        ChurnFailures& failures) {
  dht::sim::OverlayWorld world(seed, with_all_fingers_renewed());
  if (dht::Result<> grown = grow(world, size, {.node = churning_node}, trial.progress); !grown) {
    return grown;
  }
  dht::sim::Simulator& simulator = world.simulator();
  const dht::Instant end = simulator.now() + span;
  Sample without_retries;
  Sample with_retries;

  // Three Poisson processes as one: lookups at one a second, and joins and failures at the rate each.
  const double all_rates = 1 + 2 * rate;
  for (dht::Instant next = simulator.now(); next < end;
       next += dht::from_seconds(-std::log(1 - simulator.random().fraction()) / all_rates)) {
    simulator.run_for(std::max(dht::Duration::zero(), next - simulator.now()));
    const double draw = simulator.random().fraction() * all_rates;
    if (draw < rate) {
      world.add_node(churning_node);
    } else if (draw < 2 * rate) {
      fail_nodes(world, 1.0 / static_cast<double>(world.live_nodes().size()));
    } else {
      const dht::Key key{simulator.random().next()};
      dht::sim::OverlayNode& asker = world.random_live_node();
      without_retries.add(arrives_without_retries(world, &asker, key) ? 0 : 100);
      with_retries.add(simulator.finish(asker.router().locate(key)).value() ? 0 : 100);
    }
  }
  failures.without_retries.add(without_retries.mean());
  failures.with_retries.add(with_retries.mean());
  return {};
}

/// The percentages of lookups that fail at once, after half a period, and after a whole one.
using Aftermath = std::array<Sample, 3>;

/// The case that the paper's estimate describes: a period's failures all at one moment, in a sound ring.
dht::Result<> run_burst(const Trial& trial, std::uint64_t seed, std::size_t size, double failures,
                        Aftermath& aftermath) {
  dht::sim::OverlayWorld world(seed, with_all_fingers_renewed());
  if (dht::Result<> grown = grow(world, size, {.node = churning_node}, trial.progress); !grown) {
    return grown;
  }
  fail_nodes(world, failures / static_cast<double>(size));
  for (Sample& failed : aftermath) {
    for (std::size_t lookup = 0; lookup < 10 * size; ++lookup) {
      const dht::Key key{world.simulator().random().next()};
      failed.add(arrives_without_retries(world, &world.random_live_node(), key) ? 0 : 100);
    }
    world.simulator().run_for(stabilisation_period / 2);
  }
  return {};
}

dht::Result<std::vector<Figure>> measure_bursts(const Trial& trial, std::size_t size) {
  constexpr double failures = 3;
  const std::size_t runs = trial.sized(40, 1);
  Aftermath aftermath;
  for (std::size_t run = 0; run < runs; ++run) {
    if (const dht::Result<> ran = run_burst(trial, trial.seed * runs + run, size, failures, aftermath); !ran) {
      return tl::unexpected(ran.error());
    }
    trial.progress.count("bursts of failures", run, runs);
  }
  return std::vector<Figure>{{"that fail just after 3 failures at once", 3, aftermath[0].mean(), {2, 35}, "%"},
                             {"half a period later", std::nullopt, aftermath[1].mean(), {0, 20}, "%"},
                             {"a whole period later", std::nullopt, aftermath[2].mean(), {0, 4}, "%"}};
}

}  // namespace

dht::Result<Report> churn(const Trial& trial) {
  const std::size_t size = trial.sized(500, 100);
  const dht::Duration span = std::chrono::minutes(trial.sized(120, 8));
  const std::size_t runs = trial.sized(10, 1);
  constexpr double highest_rate = 0.1;

  Series without_retries{"no retries"};
  Series with_retries{"with detours, as real nodes look up"};
  Series estimate{"the paper's estimate", {}, true};
  for (const double rate : trial.sized<std::vector<double>>({0.01, 0.05, highest_rate}, {highest_rate})) {
    ChurnFailures failures;
    for (std::size_t run = 0; run < runs; ++run) {
      trial.progress.note(fmt::format("{} failures a second, run {} of {}", rate, run + 1, runs));
      if (const dht::Result<> ran = run_churn(trial, trial.seed * runs + run, size, rate, span, failures); !ran) {
        return tl::unexpected(ran.error());
      }
    }
    const double per_period = rate * dht::to_seconds(stabilisation_period);
    without_retries.points.push_back({per_period, failures.without_retries.mean()});
    with_retries.points.push_back({per_period, failures.with_retries.mean()});
    estimate.points.push_back({per_period, per_period});
  }
  dht::Result<std::vector<Figure>> figures = measure_bursts(trial, size);
  if (!figures) {
    return tl::unexpected(figures.error());
  }
  figures->insert(figures->begin(),
                  {{"lookups that fail, 3 failures a period", 3, without_retries.points.back().y, {0.5, 16}, "%"},
                   {"the same, with detours", std::nullopt, with_retries.points.back().y, {0, 6}, "%"}});
  return Report{fmt::format("{} nodes stabilise every 30 s while others join and fail, with one lookup a second. Each "
                            "rate is the mean of {} runs of {:.0f} minutes.",
                            size, runs, dht::to_seconds(span) / 60),
                std::move(*figures),
                {{"Lookups during stabilisation",
                  {"failures, and joins, per stabilisation period"},
                  {"lookups that fail, %"},
                  {without_retries, with_retries, estimate}}}};
}

}  // namespace trihop::tools::experiments::chord
