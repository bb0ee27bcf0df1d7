#include "tools/experiments/can/can_experiments.h"
#include "tools/experiments/can/can_network.h"
#include "tools/experiments/side_by_side.h"

namespace trihop::tools::experiments {
namespace {

struct KnobsResult {
  PathSurvey plain;
  PathSurvey weighted;
  Sample neighbours;
  Sample peers;
};

dht::Result<KnobsResult> measure_knobs(const Trial& trial, CanOptions options, std::size_t nodes, double wave) {
  CanNetwork network(trial, std::move(options));
  if (const dht::Result<> grown = network.grow_to(nodes, wave); !grown) {
    return tl::unexpected(grown.error());
  }
  const dht::Result<PathSurvey> plain = network.survey(dht::can::Metric::progress);
  const dht::Result<PathSurvey> weighted = network.survey(dht::can::Metric::progress_per_round_trip);
  if (!plain || !weighted) {
    return tl::unexpected(plain ? weighted.error() : plain.error());
  }
  KnobsResult result{*plain, *weighted};
  for (dht::sim::OverlayNode* node : network.world().live_nodes()) {
    const dht::can::View& view = can_of(*node).view();
    const double peers = view.claim_to(view.owned().front()).owner_count - 1;
    result.peers.add(peers);
    result.neighbours.add(node->overlay().neighbours().size() - peers);
  }
  return result;
}

Plot plot_knobs(std::string title, Axis axis, const Figure& bare, const Figure& full) {
  return {std::move(title),
          {},
          std::move(axis),
          {{"published", {{0, *bare.published}, {1, *full.published}}, true},
           {"measured", {{0, bare.measured}, {1, full.measured}}}},
          {"bare bones", "knobs on full"}};
}

}  // namespace

dht::Result<Report> run_can_knobs(const Trial& trial) {
  const std::size_t nodes = trial.sized(1 << 18, 1 << 8);
  const auto results = side_by_side<KnobsResult>(trial, 2, [nodes](const Trial& own, std::size_t number) {
    const CanOptions on_full{{"dimensions", "10"}, {"peers", "4"}, {"uniform-partitioning", "on"}};
    return number == 0 ? measure_knobs(own, on_full, nodes, wave_with_peers) : measure_knobs(own, {}, nodes, 0);
  });
  if (!results) {
    return tl::unexpected(results.error());
  }
  const KnobsResult& full = results->front();
  const KnobsResult& bare = results->back();
  const double stretch = full.weighted.latency.mean() / full.weighted.direct_latency.mean();
  const std::vector<Figure> figures{
      {"bare bones: hops", 198.0, bare.plain.hops.mean(), {4, 9}},
      {"bare bones: neighbours", 4.57, bare.neighbours.mean(), {4.2, 5}},
      {"bare bones: IP latency", 115.9, bare.plain.direct_latency.mean(), {90, 140}, " ms"},
      {"bare bones: path latency", 23008, bare.plain.latency.mean(), {400, 1200}, " ms"},
      {"knobs on full: hops", 5.0, full.weighted.hops.mean(), {2, 4}},
      {"knobs on full: neighbours", 27.1, full.neighbours.mean(), {5, 9}},
      {"knobs on full: peers", 2.95, full.peers.mean(), {1.5, 3}},
      {"knobs on full: IP latency", 82.4, full.weighted.direct_latency.mean(), {40, 130}, " ms"},
      {"knobs on full: path latency", 135.29, full.weighted.latency.mean(), {50, 250}, " ms"},
      {"knobs on full: path over IP latency", 2, stretch, {1, 2.5}, "", "under"},
      {"knobs on full, but no RTT weighting: hops", std::nullopt, full.plain.hops.mean(), {2, 4}},
      {"bare bones: latency per hop (table 1)", 116.8, bare.plain.latency_per_hop(), {90, 140}, " ms"},
      {"the same with RTT weighting", 88.3, bare.weighted.latency_per_hop(), {55, 120}, " ms"}};
  return Report{
      fmt::format("{} nodes on a transit-stub internet. Bare bones: 2 dimensions. Knobs on full: 10 dimensions, "
                  "4 peers, RTT weighting, uniform partitioning.",
                  nodes),
      figures,
      {plot_knobs("Path length", {"mean hops", true}, figures[0], figures[4]),
       plot_knobs("Neighbours", {"mean for a node"}, figures[1], figures[5])}};
}

}  // namespace trihop::tools::experiments
