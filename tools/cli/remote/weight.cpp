#include "dht/overlay/weight_limits.h"
#include "dht/overlays/weighted/fade.h"
#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_new_node(const Json& result) {
  return fmt::format("A new node of weight {:g} would take copies of about {:.1f}% of the data, which is {}.\n",
                     result.value("weight", 0.0), 100 * result.value("share", 0.0),
                     size_text(number_at(result, "moved_bytes")));
}

std::string describe_new_weight(const Json& result) {
  const bool dry_run = result.value("dry_run", false);
  return fmt::format("Node {}: weight {:g} -> {:g}, with copies of {:.1f}% -> {:.1f}% of the data.\nAbout {} {}.\n",
                     address_text(result.value("node", Json())), result.value("weight_before", 0.0),
                     result.value("weight", 0.0), 100 * result.value("share_before", 0.0),
                     100 * result.value("share", 0.0), size_text(number_at(result, "moved_bytes")),
                     dry_run ? "would move. Nothing was changed" : "moves; `trihop status` shows when it has settled");
}

}  // namespace

Exit weight_command(CommandLine& line) {
  double weight = 0;
  std::optional<std::string> member;
  std::uint64_t fade_seconds = 0;
  bool dry_run = false;
  bool new_node = false;
  line.explain(
      "Only for the weighted overlay; on the others, `serve --weight` sets the weight at start. Data moves only to or\n"
      "from the node whose weight changes. A fade goes on if this command is interrupted, until the node that it was\n"
      "sent to stops or the weight is set again.");
  line.example("2 --dry-run");
  line.example("0 --fade 600 --node 192.0.2.3:5400");
  line.positional("WEIGHT", weight, "The node's share of the data, relative to the others. With 0 it holds nothing.");
  line.option("--node", "NODE", member, "Another member, by its address or id. The default is this one.");
  line.number("--fade", "SECONDS", fade_seconds, 0, dht::to_seconds(dht::weighted::longest_fade),
              "Spread the change over this time, in steps that each move as much data.");
  line.flag("--dry-run", dry_run, "Say how much data would move, and change nothing.");
  line.flag("--new-node", new_node, "Say how much data a node of this weight would take if it joined.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (weight != 0 && (weight < dht::least_weight || weight > dht::most_weight)) {
    return line.wrong_call(fmt::format("WEIGHT must be 0, or from {} to {}", dht::least_weight, dht::most_weight));
  }
  if (new_node && (member || fade_seconds != 0)) {
    return line.wrong_call("--new-node only makes a forecast, so it takes neither --node nor --fade");
  }
  if (new_node) {
    return node.print(node.call("weight.new_node", {{"weight", weight}}), describe_new_node);
  }
  const Json arguments{{"weight", weight},
                       {"node", member ? Json(*member) : Json()},
                       {"fade_seconds", fade_seconds},
                       {"dry_run", dry_run}};
  return node.print(node.call("weight", arguments), describe_new_weight);
}

}  // namespace trihop::tools::cli
