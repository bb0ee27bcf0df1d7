#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/status_words.h"
#include "resolver/admin/operations/parts/survey.h"
#include "resolver/node/node.h"
#include "resolver/transport/listeners.h"

namespace trihop::resolver::admin {
namespace {

Json status_while_starting() {
  return {{"ready", false},     {"nodes", 0}, {"settled", false},         {"blocks", 0},
          {"overlay", nullptr}, {"zones", 0}, {"problems", Json::array()}};
}

class ShowStatus final : public Operation {
  void declare(Declaration& it) override {
    it.is("status", Right::read, "Show the state of a node and its cluster.");
    it.command(Topic::cluster, "It exits with status 1 unless the node is ready to answer queries.");
    it.example("--json");
    it.at(Method::get, "/status", "getStatus", "Asks every member, so it takes a second if one has just fallen silent.")
        .keeps_to_token_zone = true;
    it.while_starting = status_while_starting;
  }

  Reply perform(Services& services, Request& request) override {
    const ClusterStatus status = co_await survey_for(services.node, request);
    Json result{{"ready", true}, {"nodes", status.live_members}};
    add_cluster_facts(result, status);
    result["blocks"] = status.own.blocks;
    result["bytes"] = status.own.bytes;
    result["zones"] = status.zones;
    result["listen"] = array_of(services.listeners.options().addresses, address_json);
    result["members"] = array_of(status.members, member_json);
    co_return result;
  }

  Schema result_schema() const override {
    using namespace shape;
    Schema result = object({boolean("ready"), integer("nodes", "Live members."), integer("blocks", "On this node."),
                            integer("bytes", "On this node."), integer("zones"),
                            list("listen", text(), "Where this node serves DNS."), list("members", member_schema())})
                        .called("Status");
    add_cluster_facts(result);
    return result;
  }

  std::string in_words(const Json& status) const override { return describe_status(status); }

  dht::Result<> run_command(Terminal& terminal) override {
    const dht::Result<Json> status = terminal.call(*this);
    dht::Result<> shown = terminal.show(*this, status);
    if (status && !status->value("ready", false)) {
      return dht::failure("the node is still starting; its log says what it waits for");
    }
    return shown;
  }
};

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

Schema node_schema() {
  using namespace shape;
  Schema region =
      object({text("label"), list("from", number(), "For each axis, within [0, 1]."), list("to", number())},
             "A part of the key space. On fpn it is a prefix, with a label such as 0110; on chord an arc, where `from` "
             "may be past `to`; on can a box, with an axis for each dimension; on weighted a run of sampled keys.")
          .called("Region");
  Schema node = member_schema().called("Node");
  node.parts.push_back(number("share", "Its fraction of all bytes that the live nodes store."));
  node.parts.push_back(
      list("regions", std::move(region), "What it holds, as any of a key's holders. None if it is down."));
  return node;
}

class ListNodes final : public Operation {
  void declare(Declaration& it) override {
    it.is("nodes", Right::read, "List each member's health, share and regions.");
    it.at(Method::get, "/nodes", "listNodes").keeps_to_token_zone = true;
  }

  Reply perform(Services& services, Request& request) override {
    const ClusterStatus status = co_await survey_for(services.node, request);
    Json result{{"repair_after_seconds", dht::to_seconds(services.node.cluster().settings().repair_after)}};
    add_cluster_facts(result, status);
    result["nodes"] = nodes_json(status.members);
    co_return result;
  }

  Schema result_schema() const override {
    using namespace shape;
    Schema result =
        object({number("repair_after_seconds", "This node's --repair-after."), list("nodes", node_schema())});
    add_cluster_facts(result);
    return result;
  }
};

}  // namespace

OperationList status_operations() {
  return list_of<ShowStatus, ListNodes>();
}

}  // namespace trihop::resolver::admin
