#include "dht/io/file.h"
#include "tools/cli/remote/remote_node.h"
#include "zonefile/key_file.h"

namespace trihop::tools::cli {
namespace {

std::string describe_key(const Json& key) {
  return text_at(key, "file");
}

std::string describe_key_list(const Json& result) {
  constexpr std::size_t most_zones_named = 4;
  Table table({"KEY", "ALGORITHM", "ZONES"});
  for (const Json& key : result.at("keys")) {
    const std::size_t zones = key.at("zones").size();
    table.add({text_at(key, "name"), text_at(key, "algorithm"),
               zones == 0 || zones > most_zones_named ? count_of(zones, "zone") : list_at(key, "zones")});
  }
  return result.at("keys").empty() ? "There are no keys yet. Make one with `trihop key add NAME`.\n" : table.to_text();
}

}  // namespace

Exit key_add_command(CommandLine& line) {
  wire::Name name;
  bool replace = false;
  line.explain(
      "It is an HMAC-SHA256 key, printed as a key file for nsupdate, dig and BIND. It allows nothing until\n"
      "`trihop zone set` names it.");
  line.example("acme > acme.key");
  line.positional("NAME", name, "The key's name.");
  line.flag("--replace", replace, "Give a key of this name a new secret. It keeps its rights.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("key.add", {{"name", name.to_text()}, {"replace", replace}}), describe_key);
}

Exit key_import_command(CommandLine& line) {
  std::string path;
  bool replace = false;
  line.example("/etc/bind/tsig.key");
  line.positional("FILE", path, "A key file or a named.conf, or - for standard input.");
  line.flag("--replace", replace, "Replace keys of the same names. They keep their rights.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  const dht::Result<std::string> text = dht::read_file(path == "-" ? "/dev/stdin" : path, zonefile::max_key_file_size);
  if (!text) {
    return text;
  }
  return node.print(node.call("key.import", {{"file", *text}, {"replace", replace}}),
                    [](const Json& result) { return fmt::format("Imported {}\n", list_at(result, "keys")); });
}

Exit key_show_command(CommandLine& line) {
  wire::Name name;
  line.example("acme");
  line.positional("NAME", name, "The key's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("key.show", {{"name", name.to_text()}}), describe_key);
}

Exit key_list_command(CommandLine& line) {
  line.example("--json");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("key.list", {}), describe_key_list);
}

Exit key_delete_command(CommandLine& line) {
  wire::Name name;
  line.example("acme");
  line.positional("NAME", name, "The key's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("key.delete", {{"name", name.to_text()}}),
                    [](const Json& result) { return text_at(result, "name") + " deleted\n"; });
}

}  // namespace trihop::tools::cli
