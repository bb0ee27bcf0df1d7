#include "tools/cli/commands.h"
#include "tools/cli/local/overlay_options.h"
#include "tools/experiments/lookups_command.h"
#include "tools/experiments/paper_command.h"
#include "tools/faults/faults_command.h"

namespace trihop::tools::cli {
namespace {

/// As CommandLine::parse(), with the overlay's options added.
std::optional<Exit> parse_with_overlay(CommandLine& line, dht::OverlaySettings& chosen) {
  line.section("Overlay");
  OverlayOptions overlay(line);
  if (auto exit = line.parse()) {
    return exit;
  }
  const dht::Result<dht::OverlaySettings> settings = overlay.settings();
  if (!settings) {
    return line.wrong_call(settings.error());
  }
  chosen = *settings;
  return std::nullopt;
}

}  // namespace

Exit sim_lookups_command(CommandLine& line) {
  experiments::LookupsOptions options;
  line.example("--overlay fpn --nodes 20000");
  line.example("--overlay chord --nodes 4096 --fail 0.3 --json");
  line.number("--nodes", "N", options.nodes, 1, experiments::max_simulated_nodes,
              fmt::format("How many nodes. Default: {}.", options.nodes));
  line.number("--lookups", "N", options.lookups, 1, experiments::max_simulated_lookups,
              fmt::format("How many lookups. Default: {}.", options.lookups));
  line.number("--fail", "FRACTION", options.fail, 0, 1,
              "The share of the nodes that fail first, unrepaired. Default: 0.");
  line.option("--seed", "S", options.seed, "The same seed gives the same run. Default: 1.");
  line.flag("--json", options.json, "Print JSON.");
  if (const auto exit = parse_with_overlay(line, options.overlay)) {
    return *exit;
  }
  return experiments::run_lookups(options);
}

Exit sim_faults_command(CommandLine& line) {
  constexpr double max_runs = 1e9;
  FaultsOptions options;
  std::string rules;
  for (const auto& [name, rule] : breakable_rules()) {
    rules += fmt::format("{}{}", rules.empty() ? "" : ", ", name);
  }
  line.explain("It exits with status 1, and names the seed, if an invariant breaks.");
  line.example("--runs 200");
  line.example("--overlay chord --seed 17 --verbose");
  line.option("--seed", "S", options.seed, "The first run's seed. The same seed gives the same run. Default: 1.");
  line.number("--runs", "N", options.runs, 1, max_runs, "How many seeds to run. Default: 1.");
  line.custom("--break", "RULE", fmt::format("Have the nodes ignore a safety rule, to see it caught: {}.", rules),
              [&](const std::string& name) -> dht::Result<> {
                if (!breakable_rules().contains(name)) {
                  return dht::failure("'{}' is none of {}", name, rules);
                }
                options.broken_rule = breakable_rules().at(name);
                return {};
              });
  line.flag("--verbose", options.verbose, "Tell each run's story.");
  line.flag("--json", options.json, "Print JSON.");
  if (const auto exit = parse_with_overlay(line, options.overlay)) {
    return *exit;
  }
  return run_faults(options);
}

Exit sim_paper_command(CommandLine& line) {
  experiments::PaperOptions options;
  line.explain("It prints the published figure beside the measured one.");
  line.example("");
  line.example("fpn-failures --svg failures.svg");
  line.positional("NAME", options.name, "The experiment. Without it, they are listed.").required = false;
  line.flag("--small", options.small, "Run a small, quick version.");
  line.option("--seed", "S", options.seed, "The same seed gives the same run. Default: 1.");
  line.option("--csv", "FILE", options.csv_file, "Also write the numbers to this file.");
  line.option("--svg", "FILE", options.svg_file, "Also draw the plots in this file.");
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return experiments::run_paper(options);
}

}  // namespace trihop::tools::cli
