#include <cmath>

#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

Json peers_json(const std::vector<dht::Peer>& peers) {
  return array_of(peers, [](const dht::Peer& peer) { return address_json(peer.address); });
}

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
          {"path", peers_json(trace.location.path)},
          {"holders", peers_json(trace.location.holders)},
          {"copies", array_of(trace.copies, copy_json)}};
}

}  // namespace

Reply trace_name(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name name = in.name("name");
  if (!in.ok()) {
    co_return in.fault();
  }
  const dht::Result<Trace> trace = co_await services.node.trace(name);
  if (!trace) {
    co_return request.fail(Blame::cluster, trace.error());
  }
  co_return trace_json(name, *trace, services.node.cluster().overlay());
}

Reply leave_cluster(Services& services, Request& request) {
  dht::Cluster& cluster = services.node.cluster();
  const std::function<void(size_t)> on_progress = [&request](size_t blocks_left) {
    request.caller.progress(fmt::format("{} blocks left to hand over", blocks_left));
  };
  const dht::Result<> left = co_await cluster.leave(on_progress);
  if (!left) {
    co_return tl::unexpected(left.error());
  }
  services.stop();
  co_return Json{{"left", to_string(cluster.messenger().self().address)}};
}

Reply remove_member(Services& services, Request& request) {
  Arguments in(request.arguments);
  dht::Cluster& cluster = services.node.cluster();
  const dht::Result<dht::NodeId> member = cluster.consensus().roster.find(in.text("node"));
  if (!in.ok() || !member) {
    co_return in.ok() ? tl::unexpected(member.error()) : in.fault();
  }
  const dht::Address address = cluster.consensus().roster.peer(*member).address;
  const dht::Result<> removed = co_await cluster.membership().remove(*member);
  co_return removed.map([&address] { return Json{{"removed", to_string(address)}}; });
}

Reply recover_cluster(Services& services, Request& /*request*/) {
  const dht::Result<std::vector<dht::Peer>> dropped = co_await services.node.cluster().recovery().recover();
  co_return dropped.map([](const std::vector<dht::Peer>& peers) {
    return Json{{"removed", peers_json(peers)},
                {"removed_ids", array_of(peers, [](const dht::Peer& peer) { return to_string(peer.id); })}};
  });
}

Reply rejoin_cluster(Services& services, Request& request) {
  Arguments in(request.arguments);
  const bool is_forced = in.flag("force");
  if (!in.ok()) {
    co_return in.fault();
  }
  dht::Cluster& cluster = services.node.cluster();
  const dht::Result<> rejoined = co_await cluster.rejoin(is_forced);
  co_return rejoined.map([&cluster] { return Json{{"restarting", cluster.restart_due().ready()}}; });
}

}  // namespace trihop::resolver::admin
