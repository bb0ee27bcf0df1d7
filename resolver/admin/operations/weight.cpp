#include "dht/overlay/weight_limits.h"
#include "dht/overlays/weighted/fade.h"
#include "dht/overlays/weighted/forecast.h"
#include "resolver/admin/declaration/operation.h"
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

bool is_a_weight(double weight) {
  return weight == 0 || (weight >= dht::least_weight && weight <= dht::most_weight);
}

dht::Result<> check_weight(double weight, dht::Cluster& cluster) {
  if (const std::string& overlay = cluster.consensus().ledger.charter().overlay.name; overlay != "weighted") {
    return dht::failure(
        "on the {} overlay a node's weight is set by `trihop serve --weight` when it starts; only the weighted overlay "
        "can change it while it runs",
        overlay);
  }
  if (!is_a_weight(weight)) {
    return dht::failure("a weight is 0, or from {} to {}", dht::least_weight, dht::most_weight);
  }
  return {};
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

class ForecastNewNode final : public Operation {
 public:
  explicit ForecastNewNode(double weight = 0) : weight_(weight) {}

 private:
  void declare(Declaration& it) override {
    it.is("weight.new_node", Right::admin, "Say how much data a new node would take.");
    it.field("weight", weight_).required();
  }

  Reply perform(Services& services, Request& /*request*/) override {
    if (const dht::Result<> checked = check_weight(weight_, services.node.cluster()); !checked) {
      co_return tl::unexpected(checked.error());
    }
    const ClusterStatus status = co_await services.node.status().survey();
    const Weighing now(status, dht::NodeId());
    const auto job = [now, to = weight_] { return dht::weighted::forecast_arrival(now.settings, now.serving, to); };
    const dht::Future<double> forecasting = services.node.environment().worker.run(job);
    const double share = co_await forecasting.get();
    co_return Json{{"weight", weight_}, {"share", share}, {"moved", share}, {"moved_bytes", now.bytes_of(share)}};
  }

  std::string in_words(const Json& result) const override {
    return fmt::format("A new node of weight {:g} would take copies of about {:.1f}% of the data, which is {}.\n",
                       result.value("weight", 0.0), 100 * result.value("share", 0.0),
                       size_text(number_at(result, "moved_bytes")));
  }

  double weight_;
};

class ChangeWeight final : public Operation {
  void declare(Declaration& it) override {
    it.is("weight", Right::admin, "Change a running node's share of the data, or forecast what that would move.");
    it.is_logged();
    it.command(Topic::cluster,
               "Only for the weighted overlay; on the others, `serve --weight` sets the weight at start. Data moves "
               "only to or\n"
               "from the node whose weight changes. A fade goes on if this command is interrupted, until the node that "
               "it was\n"
               "sent to stops or the weight is set again.");
    it.example("2 --dry-run");
    it.example("0 --fade 600 --node 192.0.2.3:5400");
    it.positional("weight", weight_, "The node's share of the data, relative to the others. With 0 it holds nothing.");
    it.option("node", "NODE", node_, "Another member, by its address or id. The default is this one.");
    it.option("fade_seconds", "SECONDS", fade_seconds_,
              "Spread the change over this time, in steps that each move as much data.")
        .shown_as("--fade")
        .within(0, dht::weighted::longest_fade / std::chrono::seconds(1));
    it.flag("dry_run", dry_run_, "Say how much data would move, and change nothing.");
    it.flag("new_node", is_new_node_, "Say how much data a node of this weight would take if it joined.").local();
  }

  Reply perform(Services& services, Request& request) override {
    dht::Cluster& cluster = services.node.cluster();
    const dht::Result<dht::NodeId> member = check_weight(weight_, cluster).and_then([&]() -> dht::Result<dht::NodeId> {
      return node_ ? cluster.consensus().roster.find(*node_) : cluster.messenger().self().id;
    });
    if (!member) {
      co_return tl::unexpected(member.error());
    }

    const ClusterStatus status = co_await services.node.status().survey();
    Weighing now(status, *member);
    if (weight_ == 0 && now.other_holders < now.settings.replicas) {
      co_return dht::failure(
          "weight 0 needs {} other nodes up to hold the copies, and there are {}. Add a node first, or use `trihop "
          "leave`",
          now.settings.replicas, now.other_holders);
    }
    if (!now.is_serving(*member)) {
      now.serving.push_back({{*member, {}}, now.weight});
    }
    const auto job = [now, node = *member, to = weight_] {
      return dht::weighted::forecast(now.settings, now.serving, node, to);
    };
    const dht::Future<dht::weighted::Forecast> forecasting = services.node.environment().worker.run(job);
    const dht::weighted::Forecast forecast = co_await forecasting.get();

    if (!dry_run_) {
      const dht::Result<> faded = co_await run_fade(
          services.node, request.caller, *member,
          dht::weighted::plan_fade(now.weight, weight_, now.weight_of_others, std::chrono::seconds(fade_seconds_)));
      if (!faded) {
        co_return tl::unexpected(faded.error());
      }
    }
    co_return Json{{"node", address_json(cluster.consensus().roster.peer(*member).address)},
                   {"dry_run", dry_run_},
                   {"weight_before", now.weight},
                   {"weight", weight_},
                   {"share_before", forecast.share_before},
                   {"share", forecast.share_after},
                   {"moved", forecast.moved},
                   {"moved_bytes", now.bytes_of(forecast.moved)}};
  }

  std::string in_words(const Json& result) const override {
    const bool dry_run = result.value("dry_run", false);
    return fmt::format(
        "Node {}: weight {:g} -> {:g}, with copies of {:.1f}% -> {:.1f}% of the data.\nAbout {} {}.\n",
        address_text(result.value("node", Json())), result.value("weight_before", 0.0), result.value("weight", 0.0),
        100 * result.value("share_before", 0.0), 100 * result.value("share", 0.0),
        size_text(number_at(result, "moved_bytes")),
        dry_run ? "would move. Nothing was changed" : "moves; `trihop status` shows when it has settled");
  }

  dht::Result<> run_command(Terminal& terminal) override {
    if (!is_a_weight(weight_)) {
      return terminal.wrong_call(
          fmt::format("WEIGHT must be 0, or from {} to {}", dht::least_weight, dht::most_weight));
    }
    if (is_new_node_ && (node_ || fade_seconds_ != 0)) {
      return terminal.wrong_call("--new-node only makes a forecast, so it takes neither --node nor --fade");
    }
    return is_new_node_ ? ForecastNewNode(weight_).run_command(terminal) : Operation::run_command(terminal);
  }

  double weight_ = 0;
  std::optional<std::string> node_;
  std::uint64_t fade_seconds_ = 0;
  bool dry_run_ = false;
  bool is_new_node_ = false;
};

}  // namespace

OperationList weight_operations() {
  return list_of<ChangeWeight, ForecastNewNode>();
}

}  // namespace trihop::resolver::admin
