#include "tools/demo/demo.h"

#include "dht/overlays/kinds.h"
#include "tools/cli/commands.h"
#include "tools/cli/local/overlay_options.h"

namespace trihop::tools::cli {

Exit demo_command(CommandLine& line) {
  demo::DemoOptions options;
  line.explain(
      "Each node is a real process on loopback, and the first serves the dashboard. Enter restarts any that\n"
      "you have killed. Ctrl-C stops them, and deletes their data.");
  line.example("--nodes 7");
  line.number("--nodes", "N", options.nodes, 1, demo::max_nodes,
              fmt::format("How many nodes. Default: {}.", options.nodes));
  line.number("--port", "PORT", options.first_port, 1, UINT16_MAX,
              fmt::format("The nodes take the free ports from here up. Default: {}.", options.first_port));
  line.option("--overlay", "NAME", options.overlay,
              fmt::format("{}. Default: {}.", overlay_choices(), options.overlay));
  line.number("--queries", "N", options.query_rate, 0, demo::max_query_rate,
              fmt::format("Made-up queries a second, for the dashboard's charts. Default: {}.", options.query_rate));
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (const dht::Result<> checked = dht::check_settings({.name = options.overlay}); !checked) {
    return line.wrong_call(checked.error());
  }
  return demo::run_demo(options);
}

}  // namespace trihop::tools::cli
