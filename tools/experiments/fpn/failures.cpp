#include <fmt/core.h>

#include "tools/experiments/fpn/experiments.h"
#include "tools/experiments/fpn/paper_settings.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments::fpn {

dht::Result<Report> run_failures(const Trial& trial) {
  const std::size_t size = trial.sized(20'000, 150);
  const std::size_t lookups = trial.sized(5000, 200);
  dht::sim::OverlayWorld world(trial.seed, paper_settings());
  Growth growth;
  growth.node.repair_after = std::chrono::hours(24);
  if (const dht::Result<> grown = grow(world, size, growth, trial.progress); !grown) {
    return tl::unexpected(grown.error());
  }

  Series mean{"mean"};
  Series tail{"99th percentile"};
  double delivered = 0;
  for (int percent = 0; percent <= 50; percent += 10) {
    if (percent > 0) {
      fail_nodes(world, 10.0 / (110 - percent));
    }
    const LookupSurvey survey = survey_lookups(world, lookups, trial.progress);
    mean.points.push_back({static_cast<double>(percent), survey.hops.mean()});
    tail.points.push_back({static_cast<double>(percent), survey.hops.percentile(99)});
    delivered = 100 * survey.delivered();
  }

  return Report{
      fmt::format("{} nodes, with one holder for each region, fail a tenth at a time and are not replaced; {} lookups "
                  "follow each step at once.",
                  size, lookups),
      {{"mean hops, none failed", 2.84, mean.points.front().y, {1.5, 3}},
       {"mean hops, half failed", 3.55, mean.points.back().y, {1.5, 4.5}},
       {"99th percentile of hops, half failed", 10, tail.points.back().y, {3, 25}},
       {"delivered among keys with a live holder, half failed", std::nullopt, delivered, {85, 100}, "%"}},
      {{"Path length with failures",
        {"failed nodes, %"},
        {"hops"},
        {mean, tail, {"published mean", {{0, 2.84}, {50, 3.55}}, true}}}}};
}

}  // namespace trihop::tools::experiments::fpn
