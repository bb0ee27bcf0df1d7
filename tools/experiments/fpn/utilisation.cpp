#include <fmt/core.h>

#include <algorithm>

#include "tools/experiments/fpn/experiments.h"
#include "tools/experiments/fpn/filling.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments::fpn {
namespace {

/// Ten times the transfer set. The paper's text gives no size for these experiments.
constexpr std::size_t storage_nodes = 1000;
constexpr std::size_t few_storage_nodes = 12;

double least_utilisation(const FillingHistory& history) {
  double least = 100;
  for (const Point& point : history.utilisation_when_full) {
    least = std::min(least, point.y);
  }
  return least;
}

/// Every figure swings each time that the data doubles, so this is the mean over the last two doublings.
double late_mean(const std::vector<Point>& series) {
  Sample values;
  for (const Point& point : series) {
    if (point.x * 4 > series.back().x) {
      values.add(point.y);
    }
  }
  return values.mean();
}

double mean_rate(const FillingHistory& history) {
  return late_mean(history.transfer_rate);
}

}  // namespace

dht::Result<Report> run_oversubscription(const Trial& trial) {
  const std::size_t size = trial.sized(storage_nodes, few_storage_nodes);
  const dht::Result<FillingHistory> with = fill({.nodes = size}, trial.seed, trial.progress);
  const dht::Result<FillingHistory> without = fill({.nodes = size, .oversubscribe = false}, trial.seed, trial.progress);
  // Shows what it costs to fill past the least utilisation that the paper measured.
  const dht::Result<FillingHistory> early = fill({.nodes = size, .threshold = 0.85}, trial.seed, trial.progress);
  for (const dht::Result<FillingHistory>* history : {&with, &without, &early}) {
    if (!*history) {
      return tl::unexpected(history->error());
    }
  }
  return Report{
      fmt::format("Keys are written until there are {} nodes of 1,000 keys each, with N = 4. A node is added only when "
                  "the system is full.",
                  size),
      {{"least utilisation when full, oversubscribed", 85, least_utilisation(*with), {75, 100}, "%"},
       {"least utilisation when full, not oversubscribed", std::nullopt, least_utilisation(*without), {45, 90}, "%"},
       {"mean utilisation when full, oversubscribed",
        std::nullopt,
        late_mean(with->utilisation_when_full),
        {75, 100},
        "%"},
       {"transfer rate, oversubscribed", 1.95, mean_rate(*with), {1.4, 2.6}},
       {"the same, with nodes added at 85%", std::nullopt, mean_rate(*early), {1.3, 2.4}},
       {"transfer rate, not oversubscribed", 1.75, mean_rate(*without), {1.4, 2.2}},
       {"of that, joining nodes' first regions", std::nullopt, late_mean(without->taken_by_joiners), {0.1, 0.6}}},
      {{"Utilisation when the system is full",
        {"nodes", true},
        {"utilisation, %"},
        {{"2N-1 slots", with->utilisation_when_full},
         {"N slots", without->utilisation_when_full},
         {"guaranteed with 2N-1", {{1, 75}, {static_cast<double>(size), 75}}, true}}},
       {"Transfer rate",
        {"nodes", true},
        {"keys written or moved, per key"},
        {{"2N-1 slots", with->transfer_rate},
         {"2N-1, nodes added at 85%", early->transfer_rate},
         {"N slots", without->transfer_rate}}}}};
}

dht::Result<Report> run_local_search(const Trial& trial) {
  Filling filling{.nodes = trial.sized(storage_nodes, few_storage_nodes), .threshold = 0.8};
  const dht::Result<FillingHistory> local = fill(filling, trial.seed, trial.progress);
  filling.global_knowledge = true;
  const dht::Result<FillingHistory> global = fill(filling, trial.seed, trial.progress);
  if (!local || !global) {
    return tl::unexpected(local ? global.error() : local.error());
  }
  return Report{
      fmt::format("Keys are written until there are {} nodes of 1,000 keys each, with N = 4 and 2N-1 slots. A node is "
                  "added at 80% utilisation.",
                  filling.nodes),
      {{"transfer with a set of 100, relative to global knowledge",
        1.06,
        mean_rate(*local) / mean_rate(*global),
        {0.85, 1.15}},
       {"transfer rate, set of 100", std::nullopt, mean_rate(*local), {1.3, 2.3}},
       {"transfer rate, global knowledge", std::nullopt, mean_rate(*global), {1.3, 2.3}},
       {"least utilisation at which a node was needed, set of 100",
        std::nullopt,
        std::min(80.0, least_utilisation(*local)),
        {70, 80},
        "%"}},
      {{"Transfer rate at an 80% threshold",
        {"nodes", true},
        {"keys written or moved, per key"},
        {{"transfer set of 100", local->transfer_rate}, {"global knowledge", global->transfer_rate}}}}};
}

}  // namespace trihop::tools::experiments::fpn
