#include "resolver/admin/operations/parts/survey.h"

#include "resolver/node/node.h"
#include "resolver/node/problem_kinds.h"

namespace trihop::resolver::admin {
namespace {

ProblemKind::ZoneTokenSees sight_of(std::string_view kind) {
  for (const ProblemKind& known : all_problem_kinds) {
    if (known.name == kind) {
      return known.zone_token_sees;
    }
  }
  return ProblemKind::ZoneTokenSees::nothing;
}

void confine_to(const wire::Name& zone, ClusterStatus& status) {
  using Sees = ProblemKind::ZoneTokenSees;
  std::erase_if(status.damaged, [&zone](const wire::Name& apex) { return apex != zone; });
  std::erase_if(status.problems, [&zone](const dht::Problem& problem) {
    const Sees sees = sight_of(problem.kind);
    return sees == Sees::nothing || (sees == Sees::own_zone && problem.subject != zone.to_text());
  });
  for (dht::Problem& problem : status.problems) {
    if (sight_of(problem.kind) == Sees::all_but_cause) {
      problem.cause = "only a token for all zones is told the cause";
    }
  }
}

Json problem_json(const dht::Problem& problem) {
  return {{"kind", problem.kind}, {"subject", problem.subject}, {"cause", problem.cause}, {"cure", problem.cure}};
}

Schema problems_schema() {
  using namespace shape;
  return list("problems",
              object({text("kind", "A fixed word, such as member_down. Later releases add more."),
                      text("subject", "An address, a zone, a file, or cluster."), text("cause"), text("cure")}),
              "All in the cluster that needs a person, by kind and subject. A token for one zone sees none that "
              "concerns another zone or a file.")
      .called("Problems");
}

}  // namespace

dht::Task<ClusterStatus> survey_for(Node& node, const Request& request) {
  ClusterStatus status = co_await node.status().survey();
  if (const wire::Name* only = token_zone(request)) {
    confine_to(*only, status);
    status.zones = node.catalog().find(*only) == nullptr ? 0 : 1;
  }
  co_return status;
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

Schema member_schema() {
  using namespace shape;
  return object({text("id"), node_address("address"), boolean("self", "This is the node that replies."), boolean("up"),
                 boolean("keeper", "It votes on the catalog."), boolean("leaving"), number("weight"),
                 number("round_trip_ms").if_any(),
                 number("silent_seconds", "Only if it is down. The fields that follow are only for a node that is up.")
                     .if_any(),
                 text("release", "The version of its program.").if_any(),
                 integer("level", "The highest that its program has.").if_any(), boolean("settled").if_any(),
                 integer("catalog_position").if_any(), integer("blocks").if_any(), integer("bytes").if_any(),
                 integer("repair_backlog").if_any(), integer("capacity", "Only with --capacity.").if_any(),
                 number("utilisation", "Bytes over capacity.").if_any(), text("disk_error").if_any()})
      .called("Member");
}

void add_cluster_facts(Json& result, const ClusterStatus& status) {
  result["settled"] = status.settled;
  result["writable"] = status.writable;
  result["problems"] = array_of(status.problems, problem_json);
  result["level"] = status.level;
  result["overlay"] = status.overlay.name;
  result["replicas"] = status.overlay.replicas;
  result["overlay_options"] = status.overlay.options;
  result["damaged"] = names_json(status.damaged);
}

void add_cluster_facts(Schema& result) {
  using namespace shape;
  result.parts.insert(
      result.parts.end(),
      {boolean("settled", "No move, repair or keeper change is due."), boolean("writable"), problems_schema(),
       integer("level", "Of the stored formats and peer protocol that the cluster uses."),
       text("overlay").one_of({"fpn", "chord", "can", "weighted"}), integer("replicas"),
       map("overlay_options", text(), "The overlay's own settings."),
       list("damaged", text(), "Zones that have lost a block.")});
}

}  // namespace trihop::resolver::admin
