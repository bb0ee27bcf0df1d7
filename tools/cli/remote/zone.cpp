#include "tools/cli/remote/zone_upload.h"

namespace trihop::tools::cli {
namespace {

Table::Row version_row(std::string first, const Json& version) {
  return {std::move(first), text_at(version, "serial"), with_commas(number_at(version, "records")),
          time_text(static_cast<std::int64_t>(number_at(version, "time")))};
}

std::string describe_zone_list(const Json& result) {
  Table table({"ZONE", ">SERIAL", ">RECORDS", "CHANGED", "DNSSEC"});
  for (const Json& zone : result.at("zones")) {
    Table::Row row = version_row(text_at(zone, "zone"), zone);
    row.push_back(text_at(zone, "dnssec"));
    table.add(std::move(row));
  }
  return result.at("zones").empty() ? "There are no zones yet. Add one with `trihop import FILE`.\n" : table.to_text();
}

std::string describe_zone_history(const Json& result) {
  Table table({">VERSION", ">SERIAL", ">RECORDS", "MADE", "BY"});
  for (const Json& version : result.at("versions")) {
    Table::Row row = version_row(text_at(version, "version"), version);
    row.push_back(text_at(version, "cause"));
    table.add(std::move(row));
  }
  return table.to_text();
}

}  // namespace

Exit zone_list_command(CommandLine& line) {
  line.example("--json");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("zone.list", {}), describe_zone_list);
}

Exit zone_delete_command(CommandLine& line) {
  wire::Name zone;
  line.explain("This cannot be undone, so `trihop export` it first if in doubt.");
  line.example("example.com");
  line.positional("ZONE", zone, "The zone's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("zone.delete", {{"zone", zone.to_text()}}),
                    [](const Json& result) { return text_at(result, "zone") + " deleted\n"; });
}

Exit zone_history_command(CommandLine& line) {
  wire::Name zone;
  line.explain("The newest comes first.");
  line.example("example.com");
  line.positional("ZONE", zone, "The zone's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("zone.history", {{"zone", zone.to_text()}}), describe_zone_history);
}

Exit zone_rollback_command(CommandLine& line) {
  wire::Name zone;
  std::optional<std::uint64_t> version;
  line.example("example.com");
  line.example("example.com 7");
  line.positional("ZONE", zone, "The zone's name.");
  line.positional("VERSION", version, "From `trihop zone history`. Default: the one before the current.").required =
      false;
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  Json arguments{{"zone", zone.to_text()}};
  if (version) {
    arguments["version"] = *version;
  }
  return print_zone_changes(node, node.call("zone.rollback", arguments));
}

}  // namespace trihop::tools::cli
