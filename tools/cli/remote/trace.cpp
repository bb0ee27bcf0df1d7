#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_trace(const Json& trace) {
  const std::string zone = text_at(trace, "zone");
  std::string text =
      fmt::format("{} {}, at key {}.\n\n", text_at(trace, "name"),
                  zone.empty() ? "is not hosted; its cached answers have a home" : "is in a bucket of " + zone,
                  text_at(trace, "key"));
  Table table({">HOP", "NODE", ""});
  const Json& path = trace.at("path");
  for (std::size_t hop = 0; hop < path.size(); ++hop) {
    const bool is_last = hop + 1 == path.size();
    const char* role = hop == 0 ? (is_last ? "the start, and a holder" : "the start") : (is_last ? "a holder" : "");
    table.add({std::to_string(hop), address_text(path[hop]), role});
  }
  return text + table.to_text() +
         fmt::format("\n{}. Held by {}.\n", count_of(number_at(trace, "hops"), "hop"), list_at(trace, "holders"));
}

}  // namespace

Exit trace_command(CommandLine& line) {
  wire::Name name;
  line.explain("It routes to the name's bucket, or to its home in the shared cache, past all caches.");
  line.example("www.example.com");
  line.positional("NAME", name, "A domain name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("trace", {{"name", name.to_text()}}), describe_trace);
}

}  // namespace trihop::tools::cli
