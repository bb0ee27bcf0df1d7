#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"
#include "resolver/transport/listeners.h"

namespace trihop::resolver::admin {
namespace {

Json problem_json(const dht::Problem& problem) {
  return {{"kind", problem.kind}, {"subject", problem.subject}, {"cause", problem.cause}, {"cure", problem.cure}};
}

Json member_json(const MemberStatus& member) {
  Json json{{"id", to_string(member.peer.id)}, {"address", address_json(member.peer.address)},
            {"self", member.is_self},          {"up", member.report.has_value()},
            {"keeper", member.is_keeper},      {"leaving", member.is_leaving},
            {"weight", member.weight}};
  if (member.round_trip) {
    json["round_trip_ms"] = static_cast<double>(member.round_trip->count()) / 1000;
  }
  if (!member.report) {
    json["silent_seconds"] = dht::to_seconds(member.silent_for);
    return json;
  }
  const NodeReport& report = *member.report;
  json["release"] = member.account.release;
  json["level"] = member.account.level;
  json["settled"] = report.settled;
  json["catalog_position"] = report.position;
  json["blocks"] = report.blocks;
  json["bytes"] = report.bytes;
  json["repair_backlog"] = report.repair_backlog;
  if (report.capacity != 0) {
    json["capacity"] = report.capacity;
    json["utilisation"] = static_cast<double>(report.bytes) / static_cast<double>(report.capacity);
  }
  if (report.disk_error) {
    json["disk_error"] = *report.disk_error;
  }
  return json;
}

Json status_json(const ClusterStatus& status, const ListenOptions& listening) {
  return {{"ready", true},
          {"nodes", status.live_members},
          {"settled", status.settled},
          {"writable", status.writable},
          {"problems", array_of(status.problems, problem_json)},
          {"level", status.level},
          {"blocks", status.own.blocks},
          {"bytes", status.own.bytes},
          {"overlay", status.overlay.name},
          {"replicas", status.overlay.replicas},
          {"overlay_options", status.overlay.options},
          {"zones", status.zones},
          {"damaged", names_json(status.damaged)},
          {"listen", array_of(listening.addresses, address_json)},
          {"members", array_of(status.members, member_json)}};
}

Json region_json(const dht::RegionSketch& region) {
  return {{"label", region.label}, {"from", region.from}, {"to", region.to}};
}

Json nodes_json(const std::vector<MemberStatus>& members) {
  double all_bytes = 0;
  for (const MemberStatus& member : members) {
    all_bytes += member.report ? static_cast<double>(member.report->bytes) : 0;
  }
  return array_of(members, [all_bytes](const MemberStatus& member) {
    const NodeReport report = member.report.value_or(NodeReport());
    Json json = member_json(member);
    json["share"] = static_cast<double>(report.bytes) / std::max(all_bytes, 1.0);
    json["regions"] = array_of(report.regions, region_json);
    return json;
  });
}

}  // namespace

Json status_while_starting() {
  return {{"ready", false},     {"nodes", 0}, {"settled", false},         {"blocks", 0},
          {"overlay", nullptr}, {"zones", 0}, {"problems", Json::array()}};
}

Reply show_status(Services& services, Request& /*request*/) {
  const ClusterStatus status = co_await services.node.status().survey();
  co_return status_json(status, services.listeners.options());
}

Reply list_nodes(Services& services, Request& /*request*/) {
  const ClusterStatus status = co_await services.node.status().survey();
  co_return Json{{"overlay", status.overlay.name},
                 {"replicas", status.overlay.replicas},
                 {"overlay_options", status.overlay.options},
                 {"repair_after_seconds", dht::to_seconds(services.node.cluster().settings().repair_after)},
                 {"settled", status.settled},
                 {"writable", status.writable},
                 {"problems", array_of(status.problems, problem_json)},
                 {"level", status.level},
                 {"damaged", names_json(status.damaged)},
                 {"nodes", nodes_json(status.members)}};
}

}  // namespace trihop::resolver::admin
