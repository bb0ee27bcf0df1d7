#include <cmath>
#include "resolver/admin/declaration/operation.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// Where a key lies among the overlay's regions. Where those have several axes, its bits go to each in turn.
std::vector<double> point_among(const std::vector<dht::RegionSketch>& regions, dht::Key key) {
  std::vector<double> point(regions.empty() ? 1 : regions.front().from.size());
  for (size_t bit = 0; bit < 64; ++bit) {
    const auto value = static_cast<double>(key.bits >> (63 - bit) & 1);
    point[bit % point.size()] += std::ldexp(value, -1 - static_cast<int>(bit / point.size()));
  }
  return point;
}

Json copy_json(const std::pair<dht::Peer, std::optional<dht::Sighting>>& copy) {
  using Holding = dht::Sighting::Holding;
  const std::optional<dht::Sighting>& seen = copy.second;
  Json json{{"node", address_json(copy.first.address)}, {"copy", "unknown"}};
  if (seen) {
    json["copy"] = seen->holding == Holding::cached ? "cached" : (seen->holding == Holding::pushed ? "pushed" : "none");
    json["seconds_left"] = std::chrono::duration_cast<std::chrono::seconds>(seen->time_left).count();
    json["lookups_this_second"] = seen->requests;
  }
  return json;
}

Json trace_json(const wire::Name& name, const Trace& trace, const dht::Overlay& overlay) {
  return {{"name", name.to_text()},
          {"zone", trace.zone ? Json(trace.zone->to_text()) : Json()},
          {"bucket", trace.bucket},
          {"key", to_string(trace.key)},
          {"point", point_among(overlay.sketch(), trace.key)},
          {"hops", trace.location.hops()},
          {"failed_tries", trace.location.failed_tries ? Json(*trace.location.failed_tries) : Json()},
          {"path", peers_json(trace.location.path)},
          {"holders", peers_json(trace.location.holders)},
          {"copies", array_of(trace.copies, copy_json)}};
}

std::string describe_copy(const Json& node, bool is_block) {
  std::string copy = text_at(node, "copy");
  if (copy == "unknown") {
    return "NO REPLY";
  }
  const bool expires = copy == "pushed" || (copy == "cached" && !is_block);
  return expires ? fmt::format("{}, {} s left", copy, number_at(node, "seconds_left")) : copy;
}

class TraceName final : public Operation {
  void declare(Declaration& it) override {
    it.is("trace", Right::read, "Show the route to the nodes that hold a name.");
    it.command(Topic::cluster,
               "It routes to the name's bucket, or to its home in the shared cache, past all caches. It then shows\n"
               "which nodes have a copy of that bucket, or of the name's address, and how often others ask them.");
    it.example("www.example.com");
    it.at(Method::get, "/trace", "trace").keeps_to_token_zone = true;
    it.positional("name", name_, "A domain name.");
  }

  Reply perform(Services& services, Request& request) override {
    if (const wire::Name* only = token_zone(request)) {
      const HostedZone* hosted = services.node.serving().zones.zone_for(wire::lower_case(name_), wire::RrType::a);
      if (hosted == nullptr || hosted->version.apex != *only) {
        co_return request.fail(Blame::rights, beyond_token_zone(*only));
      }
    }
    const dht::Result<Trace> trace = co_await services.node.trace(name_);
    if (!trace) {
      co_return request.fail(Blame::cluster, trace.error());
    }
    co_return trace_json(name_, *trace, services.node.cluster().overlay());
  }

  Schema result_schema() const override {
    using namespace shape;
    Schema copy =
        object({node_address("node"), text("copy", "In memory.").one_of({"none", "cached", "pushed", "unknown"}),
                integer("seconds_left").if_any(), integer("lookups_this_second").if_any()});
    return object({text("name"), text("zone", "Null for a name that is not hosted.").or_null(),
                   text("bucket", "The hash prefix of the name's bucket."), text("key", "16 hexadecimal digits."),
                   list("point", number(), "Where the key lies, on the axes of a Region."), integer("hops"),
                   integer("failed_tries",
                           "Nodes that were asked in vain, which are not hops. Null if the nodes handed the lookup on.")
                       .or_null(),
                   list("path", node_address(), "From this node to the first holder."), list("holders", node_address()),
                   list("copies", std::move(copy))})
        .called("Trace");
  }

  std::string in_words(const Json& trace) const override {
    const std::string zone = text_at(trace, "zone");
    std::string text =
        fmt::format("{} {}, at key {}.\n\n", text_at(trace, "name"),
                    zone.empty() ? "is not hosted; its cached answers have a home" : "is in a bucket of " + zone,
                    text_at(trace, "key"));
    Table table({">HOP", "NODE", "IN MEMORY", ">LOOKUPS/S", ""});
    // The nodes of the path come first, then the other holders.
    const Json& nodes = trace.at("copies");
    const std::size_t hops = number_at(trace, "hops");
    const std::size_t tries = number_at(trace, "failed_tries");
    for (std::size_t hop = 0; hop < nodes.size(); ++hop) {
      const char* role =
          hop == 0 ? (hops == 0 ? "the start, and a holder" : "the start") : (hop >= hops ? "a holder" : "");
      table.add({hop <= hops ? std::to_string(hop) : "", address_text(nodes[hop].at("node")),
                 describe_copy(nodes[hop], !zone.empty()), text_at(nodes[hop], "lookups_this_second"), role});
    }
    return text + table.to_text() +
           fmt::format("\n{}{}. Held by {}.\n", count_of(hops, "hop"),
                       tries == 0 ? "" : fmt::format(", and {} asked in vain", count_of(tries, "node")),
                       list_at(trace, "holders"));
  }

  wire::Name name_;
};

}  // namespace

OperationList trace_operations() {
  return list_of<TraceName>();
}

}  // namespace trihop::resolver::admin
