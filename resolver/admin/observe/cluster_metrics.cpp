#include "resolver/admin/observe/metrics.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/node/status.h"

namespace trihop::resolver::observe {

void write_cluster_metrics(Exposition& out, const ClusterStatus& status) {
  std::map<std::string_view, size_t> counts;
  for (const ProblemKind& kind : all_problem_kinds) {
    counts[kind.name] = 0;
  }
  for (const dht::Problem& problem : status.problems) {
    ++counts[problem.kind];
  }
  out.gauge("trihop_problems", "What needs a person in the whole cluster. `trihop status` gives causes and cures.");
  for (const auto& [kind, count] : counts) {
    out.sample(count, {{"kind", kind}});
  }
  out.gauge("trihop_cluster_level", "The level of the stored formats and peer protocol that the cluster uses.")
      .sample(status.level);
}

}  // namespace trihop::resolver::observe
