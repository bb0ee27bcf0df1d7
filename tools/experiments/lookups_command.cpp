#include "tools/experiments/lookups_command.h"

#include <fmt/core.h>

#include "dht/overlays/kinds.h"
#include "tools/experiments/growth.h"
#include "tools/experiments/survey.h"

namespace trihop::tools::experiments {
namespace {

/// A path in a large CAN of two dimensions has hundreds of steps, far more than any real cluster's.
constexpr dht::RouterLimits long_walks{.max_asked = 2048};

dht::Result<> check_options(const LookupsOptions& options) {
  if (options.nodes < 1 || options.nodes > max_simulated_nodes) {
    return dht::failure("--nodes must be from 1 to {}", max_simulated_nodes);
  }
  if (options.lookups < 1 || options.lookups > max_simulated_lookups) {
    return dht::failure("--lookups must be from 1 to {}", max_simulated_lookups);
  }
  if (!(options.fail >= 0 && options.fail < 1)) {
    return dht::failure("--fail must be at least 0 and less than 1, such as 0.5 for half the nodes");
  }
  return dht::check_settings(options.overlay);
}

bool knows_tries(const LookupSurvey& survey) {
  return survey.hops.size() > 0 && survey.failed_tries.size() == survey.hops.size();
}

void print_lookups_json(std::FILE* out, const LookupsOptions& options, const LookupSurvey& survey,
                        const Sample& neighbours) {
  fmt::print(out,
             R"({{"overlay": "{}", "nodes": {}, "live_nodes": {}, "replicas": {}, "seed": {}, "lookups": {}, )"
             R"("without_holder": {}, "delivered": {}, "mean_hops": {:.4f}, "p99_hops": {}, "max_hops": {}, )"
             R"("mean_failed_tries": {}, "max_failed_tries": {}, "mean_neighbours": {:.2f}, "max_neighbours": {}}})"
             "\n",
             options.overlay.name, options.nodes, neighbours.size(), options.overlay.replicas, options.seed,
             survey.lookups, survey.without_holder, survey.delivered(), survey.hops.mean(), survey.hops.percentile(99),
             survey.hops.most(), knows_tries(survey) ? fmt::format("{:.4f}", survey.failed_tries.mean()) : "null",
             knows_tries(survey) ? fmt::format("{}", survey.failed_tries.most()) : "null", neighbours.mean(),
             neighbours.most());
}

void print_lookups_text(std::FILE* out, const LookupsOptions& options, const LookupSurvey& survey,
                        const Sample& neighbours) {
  fmt::print(out, "overlay     {}, replicas {}\n", options.overlay.name, options.overlay.replicas);
  fmt::print(out, "nodes       {}, of which {} failed\n", options.nodes, options.nodes - neighbours.size());
  fmt::print(out, "lookups     {}, of which {} had no live holder\n", survey.lookups, survey.without_holder);
  fmt::print(out, "delivered   {:.2f}%\n", 100 * survey.delivered());
  fmt::print(out, "hops        mean {:.2f}, 99th percentile {}, most {}\n", survey.hops.mean(),
             survey.hops.percentile(99), survey.hops.most());
  if (knows_tries(survey)) {
    fmt::print(out, "tries       at silent nodes, besides: mean {:.2f}, 99th percentile {}, most {}\n",
               survey.failed_tries.mean(), survey.failed_tries.percentile(99), survey.failed_tries.most());
  } else {
    fmt::print(out, "tries       at silent nodes are not known\n");
  }
  fmt::print(out, "neighbours  mean {:.2f}, most {}\n", neighbours.mean(), neighbours.most());
}

}  // namespace

int run_lookups(const LookupsOptions& options, std::FILE* out, std::FILE* errors) {
  if (const dht::Result<> checked = check_options(options); !checked) {
    fmt::print(errors, "trihop: {}\n", checked.error());
    return 2;
  }
  Progress progress(errors);
  dht::sim::OverlayWorld world(options.seed, options.overlay, long_walks);
  Growth growth;
  growth.node.repair_after = std::chrono::hours(24);
  if (const dht::Result<> grown = grow(world, options.nodes, growth, progress); !grown) {
    fmt::print(errors, "trihop: {}\n", grown.error());
    return 1;
  }
  fail_nodes(world, options.fail);
  const Sample neighbours = survey_neighbours(world);
  const LookupSurvey survey = survey_lookups(world, options.lookups, progress);
  (options.json ? print_lookups_json : print_lookups_text)(out, options, survey, neighbours);
  return 0;
}

}  // namespace trihop::tools::experiments
