#include "tools/experiments/chord/chord_experiments.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments::chord {

dht::Result<Report> path_length(const Trial& trial) {
  constexpr int first_exponent = 3;
  const int last_exponent = trial.sized(14, 7);
  const std::size_t lookups = trial.sized(100'000, 500);

  dht::sim::OverlayWorld world(trial.seed, with_all_fingers_renewed());
  Report report;
  Series mean{"mean"};
  Series highest{"99th percentile"};
  Series published{"half of log2 N", {}, true};
  LookupSurvey survey;
  for (int exponent = first_exponent; exponent <= last_exponent; ++exponent) {
    const std::size_t size = std::size_t{1} << exponent;
    if (const dht::Result<> grown = grow(world, size, {}, trial.progress); !grown) {
      return tl::unexpected(grown.error());
    }
    // Figure 4's search ends at the key's predecessor, which names the successor without calling it.
    Sample hops;
    survey = survey_lookups_at_rest(world, lookups, trial.progress, [&hops](dht::Key, const auto& location) {
      hops.add(std::max<std::size_t>(location.hops(), 1) - 1);
    });
    const auto nodes = static_cast<double>(size);
    const double half = exponent / 2.0;
    mean.points.push_back({nodes, hops.mean()});
    highest.points.push_back({nodes, hops.percentile(99)});
    published.points.push_back({nodes, half});
    if ((last_exponent - exponent) % 2 == 0) {
      report.figures.push_back(
          {fmt::format("mean path, 2^{} nodes", exponent), half, hops.mean(), {half - 1, half + 1}});
    }
  }
  const double half = last_exponent / 2.0;
  report.figures.push_back(
      {"the last, with the hop to the holder", std::nullopt, survey.hops.mean(), {half, half + 2}});
  report.figures.push_back({"lookups delivered", 100, 100 * survey.delivered(), {100, 100}, "%"});
  report.setup = fmt::format(
      "A ring grows from 2^{} to 2^{} nodes, with {} lookups at each size. A path ends at the key's "
      "predecessor.",
      first_exponent, last_exponent, lookups);
  report.plots.push_back({"Path length", {"nodes", true}, {"hops"}, {mean, highest, published}});
  return report;
}

}  // namespace trihop::tools::experiments::chord
