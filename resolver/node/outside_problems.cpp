#include "resolver/node/outside_problems.h"

#include "resolver/node/caching.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/write/transfer/secondaries.h"

namespace trihop::resolver {

std::vector<dht::Problem> outside_problems(const Secondaries& secondaries, const Caching& caching) {
  std::vector<dht::Problem> problems;
  for (const wire::Name& apex : secondaries.neglected()) {
    const std::string cure =
        fmt::format("make a primary serve it to every node, or keep it as it is with `trihop zone promote {}`", apex);
    if (secondaries.has_expired(apex)) {
      problems.push_back(problem_kind::zone_expired.about(
          apex.to_text(), "no primary has confirmed it within its expire time, so it gets SERVFAIL", cure));
    } else {
      problems.push_back(problem_kind::zone_expiring.about(
          apex.to_text(), "no primary has confirmed it for half of its expire time", cure));
    }
  }
  for (const dht::Address& upstream : caching.looping_upstreams()) {
    problems.push_back(problem_kind::forwarding_loop.about(
        to_string(upstream), "this upstream sends queries back to the cluster, so it is not used",
        "point --forward at a resolver that does not depend on trihop"));
  }
  return problems;
}

}  // namespace trihop::resolver
