#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_token_list(const Json& result) {
  Table table({"TOKEN", "MAY", "ZONES"});
  for (const Json& token : result.at("tokens")) {
    table.add({text_at(token, "name"), token.at("read_only") == true ? "read" : "read and write",
               token.at("zone").is_null() ? "all" : text_at(token, "zone")});
  }
  return result.at("tokens").empty() ? "There are no tokens yet. Make one with `trihop token add NAME`.\n"
                                     : table.to_text();
}

}  // namespace

Exit token_add_command(CommandLine& line) {
  std::string name;
  bool read_only = false;
  std::optional<wire::Name> zone;
  bool replace = false;
  line.explain("It works at every node. It is printed this once: the cluster keeps only its digest.");
  line.example("alice");
  line.example("shop-deploy --zone shop.example > token");
  line.positional("NAME", name, "What to call it.");
  line.flag("--read-only", read_only, "It may change nothing.");
  line.option("--zone", "ZONE", zone, "It may see and change only this zone, which need not exist yet.");
  line.flag("--replace", replace, "Replace a token of this name, and its rights.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  const Json arguments{
      {"name", name}, {"read_only", read_only}, {"zone", zone ? Json(zone->to_text()) : Json()}, {"replace", replace}};
  return node.print(node.call("token.add", arguments),
                    [](const Json& result) { return text_at(result, "token") + "\n"; });
}

Exit token_list_command(CommandLine& line) {
  line.example("--json");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("token.list", {}), describe_token_list);
}

Exit token_delete_command(CommandLine& line) {
  std::string name;
  line.example("alice");
  line.positional("NAME", name, "The token's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("token.delete", {{"name", name}}),
                    [](const Json& result) { return text_at(result, "name") + " deleted\n"; });
}

}  // namespace trihop::tools::cli
