#include "tools/faults/faults_command.h"

#include <fmt/format.h>

#include "dht/overlays/kinds.h"
#include "dht/runtime/log.h"
#include "tools/faults/run.h"

namespace trihop::tools {
namespace {

constexpr uint64_t runs_per_progress_line = 100;

/// The nemesis destroys a disk, which fewer copies would not survive.
constexpr uint32_t least_replicas = 3;

}  // namespace

const std::map<std::string, dht::BrokenRule>& breakable_rules() {
  static const std::map<std::string, dht::BrokenRule> rules{
      {"adopt-accepted-value", dht::BrokenRule::adopt_accepted_value},
      {"sync-before-acknowledging", dht::BrokenRule::sync_before_acknowledging},
      {"confirm-before-dropping", dht::BrokenRule::confirm_before_dropping},
      {"spare-writes-in-progress", dht::BrokenRule::spare_writes_in_progress},
      {"ask-new-keepers", dht::BrokenRule::ask_new_keepers},
      {"weigh-histories", dht::BrokenRule::weigh_histories},
      {"check-runs", dht::BrokenRule::check_runs},
  };
  return rules;
}

int run_faults(const FaultsOptions& options) {
  dht::Result<> usable = dht::check_settings(options.overlay);
  if (usable && options.overlay.replicas < least_replicas) {
    usable = dht::failure("the simulated faults need --replicas {} or more", least_replicas);
  }
  if (!usable) {
    fmt::print(stderr, "trihop: {}\n", usable.error());
    return 2;
  }
  dht::log::configure(options.verbose ? dht::log::Level::info : dht::log::Level::off, dht::log::Format::text);

  faults::RunOutcome total;
  uint64_t runs = 0;
  while (runs < options.runs && !total.violation) {
    const faults::RunOutcome outcome = faults::run_seed(options.seed + runs++, options.overlay, options.broken_rule);
    total = {outcome.violation, total.fingerprint ^ outcome.fingerprint,
             total.writes_acknowledged + outcome.writes_acknowledged, total.answers_checked + outcome.answers_checked};
    if (runs % runs_per_progress_line == 0 && runs < options.runs) {
      fmt::print(stderr, "{} of {} runs\n", runs, options.runs);
    }
  }

  const uint64_t last_seed = options.seed + runs - 1;
  if (options.json) {
    fmt::print(R"({{"overlay": "{}", "runs": {}, "failed_seed": {}, "writes_acknowledged": {}, "answers_checked": {}, )"
               R"("fingerprint": "{:016x}"}})"
               "\n",
               options.overlay.name, runs, total.violation ? std::to_string(last_seed) : "null",
               total.writes_acknowledged, total.answers_checked, total.fingerprint);
  } else if (total.violation) {
    fmt::print("seed {} broke an invariant on {}\n", last_seed, options.overlay.name);
  } else {
    fmt::print("seeds {} to {} pass on {}: {} acknowledged writes and {} answers checked, fingerprint {:016x}\n",
               options.seed, last_seed, options.overlay.name, total.writes_acknowledged, total.answers_checked,
               total.fingerprint);
  }
  if (total.violation) {
    fmt::print(stderr, "seed {}: {}\nreplay it with the same flags and --seed {} --runs 1 --verbose\n", last_seed,
               *total.violation, last_seed);
  }
  return total.violation ? 1 : 0;
}

}  // namespace trihop::tools
