#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_health(const Json& status) {
  return fmt::format(
      "{}, {}", status.value("settled", false) ? "settled" : "settling",
      status.value("writable", false) ? "takes writes" : "TAKES NO WRITES: most keepers are down or cannot store");
}

std::string describe_use(const Json& member) {
  const std::uint64_t bytes = number_at(member, "bytes");
  const std::uint64_t capacity = number_at(member, "capacity");
  return capacity == 0 ? size_text(bytes)
                       : fmt::format("{} ({:.0f}% of {})", size_text(bytes), 100 * member.value("utilisation", 0.0),
                                     size_text(capacity));
}

Table::Row member_row(const Json& member) {
  const bool is_up = member.value("up", false);
  const bool is_self = member.value("self", false);
  std::string state = fmt::format("DOWN {:.0f} s", member.value("silent_seconds", 0.0));
  if (is_up) {
    state = member.value("leaving", false) ? "leaving" : (member.value("settled", false) ? "up" : "settling");
  }
  const bool is_timed = is_up && !is_self && member.contains("round_trip_ms");
  return {(is_self ? "* " : "  ") + address_text(member.at("address")),
          text_at(member, "id"),
          state,
          member.value("keeper", false) ? "yes" : "",
          fmt::format("{:g}", member.value("weight", 1.0)),
          is_up ? with_commas(number_at(member, "blocks")) : "",
          is_up ? describe_use(member) : "",
          is_timed ? fmt::format("{:.1f} ms", member.value("round_trip_ms", 0.0)) : ""};
}

std::string describe_status(const Json& status) {
  if (!status.value("ready", false)) {
    return "";
  }
  const Json& members = status.at("members");
  Table summary;
  summary.add({"Cluster", fmt::format("{} of {} up, {}", text_at(status, "nodes"), count_of(members.size(), "node"),
                                      describe_health(status))});
  summary.add({"Overlay",
               fmt::format("{}, {}", text_at(status, "overlay"), count_of(number_at(status, "replicas"), "replica"))});
  summary.add({"Zones", with_commas(number_at(status, "zones"))});
  summary.add({"Answering on", list_at(status, "listen")});
  if (!status.at("damaged").empty()) {
    summary.add({"DAMAGED", list_at(status, "damaged") + " (bring back the nodes that are down, or import again)"});
  }
  Table table({"  NODE", "ID", "STATE", "KEEPER", ">WEIGHT", ">BLOCKS", ">STORED", ">ROUND TRIP"});
  for (const Json& member : members) {
    table.add(member_row(member));
    if (member.contains("disk_error")) {
      summary.add(
          {"DISK ERROR", fmt::format("at {}: {}", address_text(member.at("address")), text_at(member, "disk_error"))});
    }
  }
  return summary.to_text() + "\n" + table.to_text();
}

}  // namespace

Exit status_command(CommandLine& line) {
  line.explain("It exits with status 1 unless the node is ready to answer queries.");
  line.example("--json");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  const dht::Result<Json> status = node.call("status", {});
  Exit printed = node.print(status, describe_status);
  if (status && !status->value("ready", false)) {
    return dht::failure("the node is still starting; its log says what it waits for");
  }
  return printed;
}

}  // namespace trihop::tools::cli
