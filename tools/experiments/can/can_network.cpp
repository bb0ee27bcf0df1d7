#include "tools/experiments/can/can_network.h"

#include <algorithm>
#include <functional>

namespace trihop::tools::experiments {
namespace {

/// Runs until each node from `first` on has been seen settled, or the limit has passed.
bool await_settled(dht::sim::OverlayWorld& world, std::size_t first, dht::Duration limit) {
  const dht::Instant deadline = world.simulator().now() + limit;
  while (first < world.size()) {
    if (world.node(first).overlay().settled()) {
      ++first;
    } else if (!world.simulator().step(deadline)) {
      return false;
    }
  }
  return true;
}

}  // namespace

dht::OverlaySettings plain_can(CanOptions options) {
  options.try_emplace("uniform-partitioning", "off");
  return {"can", 1, std::move(options)};
}

const dht::can::CanOverlay& can_of(dht::sim::OverlayNode& node) {
  return dynamic_cast<const dht::can::CanOverlay&>(node.overlay());
}

dht::Result<> grow_can(dht::sim::OverlayWorld& world, std::size_t size, const dht::NodeSettings& node,
                       Progress& progress, double wave) {
  // Several times the slowest route. A join that takes longer is left to finish alongside the next.
  constexpr std::chrono::minutes longest_join{10};
  constexpr int intervals_to_settle = 30;
  while (world.size() < size) {
    const std::size_t first = world.size();
    do {
      world.add_node(node);
    } while (world.size() < std::min<std::size_t>(size, first * (1 + wave)));
    await_settled(world, first, longest_join);
    progress.count("nodes joined", world.size(), size);
  }
  if (!await_settled(world, 0, intervals_to_settle * node.upkeep_interval)) {
    return dht::failure("a CAN of {} nodes did not settle", size);
  }
  return {};
}

CanNetwork::CanNetwork(const Trial& trial, CanOptions options)
    : trial_(trial), internet_(trial.seed), world_(trial.seed, plain_can(std::move(options))) {
  world_.fabric().conditions() = {.least_delay = {}, .most_delay = {}, .distance = [this](auto from, auto to) {
                                    return internet_.latency(from, to);
                                  }};
}

dht::Result<> CanNetwork::grow_to(std::size_t size, double wave) {
  return grow_can(world_, size, unhurried_node, trial_.progress, wave).map([this] {
    constexpr std::size_t parts = 100;
    for (std::size_t part = 0; part < parts; ++part) {
      world_.simulator().run_for(unhurried_node.upkeep_interval * 5 / 4 / parts);
      trial_.progress.count("timing neighbours, percent", part, parts);
    }
  });
}

dht::Result<PathSurvey> CanNetwork::survey(dht::can::Metric metric) {
  const std::size_t routes = trial_.sized(4000, 500);
  PathSurvey survey;
  for (std::size_t route = 0; route < routes; ++route) {
    if (const dht::Result<> arrived = follow_route(metric, survey); !arrived) {
      return tl::unexpected(arrived.error());
    }
    trial_.progress.count("routes followed", route, routes);
  }
  return survey;
}

dht::Result<> CanNetwork::follow_route(dht::can::Metric metric, PathSurvey& survey) {
  const dht::Key key{world_.simulator().random().next()};
  dht::sim::OverlayNode* here = &world_.random_live_node();
  const dht::sim::MachineIndex source = here->port().index();
  dht::Duration latency{};
  std::size_t hops = 0;
  for (; !here->overlay().holds(key); ++hops) {
    const dht::Route route = can_of(*here).route_by(metric, key);
    if (route.next.empty() || hops == world_.size()) {
      return dht::failure("the route to key {} does not arrive", to_string(key));
    }
    dht::sim::OverlayNode& next = world_.node_at(route.next.front());
    latency += internet_.latency(here->port().index(), next.port().index());
    here = &next;
  }
  survey.hops.add(hops);
  survey.latency.add(1000 * dht::to_seconds(latency));
  survey.direct_latency.add(1000 * dht::to_seconds(internet_.latency(source, here->port().index())));
  return {};
}

dht::Result<std::vector<double>> mean_latencies_per_hop(const Trial& trial, CanOptions options,
                                                        const std::vector<dht::can::Metric>& metrics, double wave) {
  const std::size_t largest = largest_for_latency(trial);
  CanNetwork network(trial, std::move(options));
  std::vector<Sample> latencies(metrics.size());
  for (std::size_t size = std::min<std::size_t>(1 << 8, largest); size <= largest; size *= 4) {
    if (const dht::Result<> grown = network.grow_to(size, wave); !grown) {
      return tl::unexpected(grown.error());
    }
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      const dht::Result<PathSurvey> survey = network.survey(metrics[i]);
      if (!survey) {
        return tl::unexpected(survey.error());
      }
      latencies[i].add(survey->latency_per_hop());
    }
  }
  std::vector<double> means(metrics.size());
  std::transform(latencies.begin(), latencies.end(), means.begin(), std::mem_fn(&Sample::mean));
  return means;
}

}  // namespace trihop::tools::experiments
