#include "tools/experiments/can/can_network.h"

namespace trihop::tools::experiments {

dht::OverlaySettings plain_can(CanOptions options) {
  options.try_emplace("uniform-partitioning", "off");
  return {"can", 1, std::move(options)};
}

const dht::can::CanOverlay& can_of(dht::sim::OverlayNode& node) {
  return dynamic_cast<const dht::can::CanOverlay&>(node.overlay());
}

Growth growth_without_refreshes() {
  // Small waves keep most joins from overlapping with others nearby, as the paper's follow one another.
  return {.node = {.repair_after = std::chrono::hours(100), .upkeep_interval = std::chrono::hours(10)},
          .wave = 0.05,
          .run_upkeep = false};
}

CanNetwork::CanNetwork(const Trial& trial, CanOptions options)
    : trial_(trial), internet_(trial.seed), world_(trial.seed, plain_can(std::move(options))) {
  world_.fabric().conditions() = {.least_delay = {}, .most_delay = {}, .distance = [this](auto from, auto to) {
                                    return internet_.latency(from, to);
                                  }};
}

dht::Result<PathSurvey> CanNetwork::survey_at(std::size_t size) {
  Growth growth = growth_without_refreshes();
  // Slow links spread the joins of a wave over seconds, so twice as many still seldom meet.
  growth.wave *= 2;
  if (const dht::Result<> grown = grow(world_, size, growth, trial_.progress); !grown) {
    return tl::unexpected(grown.error());
  }
  // One round of pings, in which each node times its neighbours.
  constexpr std::size_t parts = 100;
  for (std::size_t part = 0; part < parts; ++part) {
    world_.simulator().run_for(growth.node.upkeep_interval * 5 / 4 / parts);
    trial_.progress.count("timing neighbours, percent", part, parts);
  }
  PathSurvey survey;
  for (std::size_t left = trial_.sized(10'000, 500); left > 0; --left) {
    if (const dht::Result<> arrived = follow_route(survey); !arrived) {
      return tl::unexpected(arrived.error());
    }
  }
  return survey;
}

dht::Result<> CanNetwork::follow_route(PathSurvey& survey) {
  const dht::Key key{world_.simulator().random().next()};
  dht::sim::OverlayNode* here = &world_.random_live_node();
  const dht::sim::MachineIndex source = here->port().index();
  dht::Duration latency{};
  std::size_t hops = 0;
  for (; !here->overlay().holds(key); ++hops) {
    const dht::Route route = here->overlay().route(key);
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

dht::Result<double> mean_latency_per_hop(const Trial& trial, CanOptions options) {
  const std::size_t largest = largest_for_latency(trial);
  CanNetwork network(trial, std::move(options));
  Sample latencies;
  for (std::size_t size = std::min<std::size_t>(1 << 8, largest); size <= largest; size *= 4) {
    const dht::Result<PathSurvey> survey = network.survey_at(size);
    if (!survey) {
      return tl::unexpected(survey.error());
    }
    latencies.add(survey->latency_per_hop());
  }
  return latencies.mean();
}

}  // namespace trihop::tools::experiments
