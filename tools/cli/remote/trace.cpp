#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_copy(const Json& node, bool is_block) {
  std::string copy = text_at(node, "copy");
  if (copy == "unknown") {
    return "NO REPLY";
  }
  const bool expires = copy == "pushed" || (copy == "cached" && !is_block);
  return expires ? fmt::format("{}, {} s left", copy, number_at(node, "seconds_left")) : copy;
}

std::string describe_trace(const Json& trace) {
  const std::string zone = text_at(trace, "zone");
  std::string text =
      fmt::format("{} {}, at key {}.\n\n", text_at(trace, "name"),
                  zone.empty() ? "is not hosted; its cached answers have a home" : "is in a bucket of " + zone,
                  text_at(trace, "key"));
  Table table({">HOP", "NODE", "IN MEMORY", ">LOOKUPS/S", ""});
  // The nodes of the path come first, then the other holders.
  const Json& nodes = trace.at("copies");
  const std::size_t hops = number_at(trace, "hops");
  for (std::size_t hop = 0; hop < nodes.size(); ++hop) {
    const char* role =
        hop == 0 ? (hops == 0 ? "the start, and a holder" : "the start") : (hop >= hops ? "a holder" : "");
    table.add({hop <= hops ? std::to_string(hop) : "", address_text(nodes[hop].at("node")),
               describe_copy(nodes[hop], !zone.empty()), text_at(nodes[hop], "lookups_this_second"), role});
  }
  return text + table.to_text() +
         fmt::format("\n{}. Held by {}.\n", count_of(number_at(trace, "hops"), "hop"), list_at(trace, "holders"));
}

}  // namespace

Exit trace_command(CommandLine& line) {
  wire::Name name;
  line.explain(
      "It routes to the name's bucket, or to its home in the shared cache, past all caches. It then shows\n"
      "which nodes have a copy of that bucket, or of the name's address, and how often others ask them.");
  line.example("www.example.com");
  line.positional("NAME", name, "A domain name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("trace", {{"name", name.to_text()}}), describe_trace);
}

}  // namespace trihop::tools::cli
