#include "dht/overlay/weight_limits.h"
#include "dht/overlays/weighted/fade.h"
#include "dht/overlays/weighted/forecast.h"
#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// The cluster as it bears on a change of one member's weight.
struct Weighing {
  Weighing(const ClusterStatus& status, dht::NodeId subject) : settings(status.overlay) {
    for (const MemberStatus& member : status.members) {
      if (member.peer.id == subject) {
        weight = member.weight;
      }
      if (!member.report || member.is_leaving) {
        continue;
      }
      serving.push_back({member.peer, member.weight});
      stored_bytes += static_cast<double>(member.report->bytes);
      if (member.peer.id != subject && member.weight > 0) {
        weight_of_others += member.weight;
        ++other_holders;
      }
    }
  }

  bool is_serving(dht::NodeId node) const {
    return std::any_of(serving.begin(), serving.end(), [node](const auto& member) { return member.peer.id == node; });
  }

  /// The size of one copy of this fraction of the keys.
  std::uint64_t bytes_of(double fraction) const {
    const auto holds = [](const dht::WeightedPeer& member) { return member.weight > 0; };
    const auto copies =
        std::clamp<std::size_t>(std::count_if(serving.begin(), serving.end(), holds), 1, settings.replicas);
    return static_cast<std::uint64_t>(fraction * stored_bytes / static_cast<double>(copies));
  }

  dht::OverlaySettings settings;

  /// The members that are up and are not leaving.
  std::vector<dht::WeightedPeer> serving;
  double stored_bytes = 0;
  double weight = 0;
  double weight_of_others = 0;
  std::size_t other_holders = 0;
};

dht::Result<double> read_weight(const Arguments& in, dht::Cluster& cluster) {
  if (const std::string& overlay = cluster.consensus().ledger.charter().overlay.name; overlay != "weighted") {
    return dht::failure(
        "on the {} overlay a node's weight is set by `trihop serve --weight` when it starts; only the weighted overlay "
        "can change it while it runs",
        overlay);
  }
  const double weight = in.any("weight").is_number() ? in.any("weight").get<double>() : -1;
  if (weight != 0 && !(weight >= dht::least_weight && weight <= dht::most_weight)) {
    return dht::failure("a weight is 0, or from {} to {}", dht::least_weight, dht::most_weight);
  }
  return weight;
}

/// Each step is taken at the start of its time, so that a fade which was under way sees it and gives up.
dht::Task<dht::Result<>> run_fade(Node& node, Caller& caller, dht::NodeId member,
                                  std::vector<dht::weighted::FadeStep> steps) {
  dht::Clock& clock = node.environment().clock;
  const dht::Instant began = clock.now();
  for (std::size_t step = 0; step < steps.size(); ++step) {
    const double weight = steps[step].weight;
    const dht::Result<> changed = co_await node.cluster().membership().set_weight(member, weight);
    if (!changed) {
      co_return dht::failure("the weight could not be set to {:.3g}: {}", weight, changed.error());
    }
    caller.progress(fmt::format("step {} of {}: weight {:.3g}", step + 1, steps.size(), weight));
    co_await clock.sleep(std::max(dht::Duration::zero(), began + steps[step].at - clock.now()));
    const auto& members = node.cluster().consensus().ledger.charter().members;
    if (const auto entry = members.find(member); entry == members.end() || entry->second.weight != weight) {
      co_return dht::failure("the fade has stopped, since something else changed or removed the node's weight");
    }
  }
  co_return {};
}

}  // namespace

Reply change_weight(Services& services, Request& request) {
  Arguments in(request.arguments);
  dht::Cluster& cluster = services.node.cluster();
  const dht::Result<double> weight = read_weight(in, cluster);
  const bool dry_run = in.flag("dry_run");
  const std::uint64_t fade_seconds = in.optional_number("fade_seconds").value_or(0);
  if (static_cast<double>(fade_seconds) > dht::to_seconds(dht::weighted::longest_fade)) {
    in.refuse("fade_seconds", "is longer than a month");
  }
  dht::Result<dht::NodeId> member = cluster.messenger().self().id;
  if (!in.any("node").is_null()) {
    member = cluster.consensus().roster.find(in.text("node"));
  }
  if (!weight || !member) {
    co_return tl::unexpected(weight ? member.error() : weight.error());
  }
  if (!in.ok()) {
    co_return in.fault();
  }

  const ClusterStatus status = co_await services.node.status().survey();
  Weighing now(status, *member);
  if (*weight == 0 && now.other_holders < now.settings.replicas) {
    co_return dht::failure(
        "weight 0 needs {} other nodes up to hold the copies, and there are {}. Add a node first, or use `trihop "
        "leave`",
        now.settings.replicas, now.other_holders);
  }
  if (!now.is_serving(*member)) {
    now.serving.push_back({{*member, {}}, now.weight});
  }
  const auto job = [now, node = *member, to = *weight] {
    return dht::weighted::forecast(now.settings, now.serving, node, to);
  };
  const dht::Future<dht::weighted::Forecast> forecasting = services.node.environment().worker.run(job);
  const dht::weighted::Forecast forecast = co_await forecasting.get();

  if (!dry_run) {
    const dht::Result<> faded = co_await run_fade(
        services.node, request.caller, *member,
        dht::weighted::plan_fade(now.weight, *weight, now.weight_of_others, std::chrono::seconds(fade_seconds)));
    if (!faded) {
      co_return tl::unexpected(faded.error());
    }
  }
  co_return Json{{"node", address_json(cluster.consensus().roster.peer(*member).address)},
                 {"dry_run", dry_run},
                 {"weight_before", now.weight},
                 {"weight", *weight},
                 {"share_before", forecast.share_before},
                 {"share", forecast.share_after},
                 {"moved", forecast.moved},
                 {"moved_bytes", now.bytes_of(forecast.moved)}};
}

Reply forecast_new_node(Services& services, Request& request) {
  const dht::Result<double> weight = read_weight(Arguments(request.arguments), services.node.cluster());
  if (!weight) {
    co_return tl::unexpected(weight.error());
  }
  const ClusterStatus status = co_await services.node.status().survey();
  const Weighing now(status, dht::NodeId());
  const auto job = [now, to = *weight] { return dht::weighted::forecast_arrival(now.settings, now.serving, to); };
  const dht::Future<double> forecasting = services.node.environment().worker.run(job);
  const double share = co_await forecasting.get();
  co_return Json{{"weight", *weight}, {"share", share}, {"moved", share}, {"moved_bytes", now.bytes_of(share)}};
}

}  // namespace trihop::resolver::admin
