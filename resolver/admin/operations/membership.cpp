#include <thread>

#include "resolver/admin/declaration/registry.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// A node that takes longer starts all the same.
constexpr std::chrono::seconds longest_restart{30};

class LeaveCluster final : public Operation {
  void declare(Declaration& it) override {
    it.is("leave", Right::admin, "Hand over a node's data and duties, then stop it.");
    it.is_logged();
    it.command(Topic::cluster,
               "The node answers queries until its data is safe elsewhere. Its folder can then be deleted.");
    it.example("--data /var/lib/trihop");
  }

  Reply perform(Services& services, Request& request) override {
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

  std::string in_words(const Json& result) const override {
    return fmt::format("Node {} has left the cluster, and stops.\n", text_at(result, "left"));
  }
};

class RemoveMember final : public Operation {
  void declare(Declaration& it) override {
    it.is("remove", Right::admin, "Forget a node that is dead.");
    it.is_logged();
    it.command(Topic::cluster,
               "Run it at any other node. For a node that still runs, use `trihop leave` there instead.");
    it.example("192.0.2.3:5400");
    it.positional("node", node_, "Its address or its id, as `trihop status` shows them.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    dht::Cluster& cluster = services.node.cluster();
    const dht::Result<dht::NodeId> member = cluster.consensus().roster.find(node_);
    if (!member) {
      co_return tl::unexpected(member.error());
    }
    const dht::Address address = cluster.consensus().roster.peer(*member).address;
    const dht::Result<> removed = co_await cluster.membership().remove(*member);
    co_return removed.map([&address] { return Json{{"removed", to_string(address)}}; });
  }

  std::string in_words(const Json& result) const override {
    return fmt::format("Node {} is removed.\n", text_at(result, "removed"));
  }

  std::string node_;
};

class RecoverCluster final : public Operation {
  void declare(Declaration& it) override {
    it.is("recover", Right::admin, "Restart writes after most keepers are lost for good.");
    it.is_logged();
    it.command(
        Topic::cluster,
        "Run it at one survivor, with all the others up. Every node that does not answer is left out, and a write "
        "that\n"
        "only those nodes knew of is lost. If most keepers return after all with such a write, their history wins, "
        "and\n"
        "what was written here since is set aside in a file. Do not use it for a partition, which heals by itself.");
    it.example("--data /var/lib/trihop");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const dht::Result<std::vector<dht::Peer>> dropped = co_await services.node.cluster().recovery().recover();
    co_return dropped.map([](const std::vector<dht::Peer>& peers) {
      return Json{{"removed", peers_json(peers)},
                  {"removed_ids", array_of(peers, [](const dht::Peer& peer) { return to_string(peer.id); })}};
    });
  }

  std::string in_words(const Json& result) const override {
    std::string text = "Writes work again. These nodes are left out, and join anew if they return:\n";
    const Json& addresses = result.at("removed");
    // A node of the first release gives no ids.
    const Json ids = result.value("removed_ids", Json::array());
    for (std::size_t i = 0; i < addresses.size(); ++i) {
      text += fmt::format("  {}{}\n", addresses.at(i).get<std::string>(),
                          i < ids.size() ? fmt::format(" (id {})", ids.at(i).get<std::string>()) : "");
    }
    return text + "Run `trihop status` once it has settled: it names any zone that has lost blocks with them.\n";
  }
};

class RejoinCluster final : public Operation {
  void declare(Declaration& it) override {
    it.is("rejoin", Right::admin, "Take back a node that was removed, or left out by a recovery.");
    it.is_logged();
    it.command(
        Topic::cluster,
        "Run it on the node that `trihop status` names. A node that was removed may be a keeper again. One that has\n"
        "another history sets its own writes aside in a file, and follows the cluster.");
    it.example("--data /var/lib/trihop");
    it.flag("force", is_forced_, "Follow the other history even if it lacks most of its keepers.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    dht::Cluster& cluster = services.node.cluster();
    const dht::Result<> rejoined = co_await cluster.rejoin(is_forced_);
    co_return rejoined.map([&cluster] { return Json{{"restarting", cluster.restart_due().ready()}}; });
  }

  std::string in_words(const Json& result) const override {
    return result.value("restarting", false) ? "The node starts again with the cluster's history. `trihop status` "
                                               "names any writes that it set aside.\n"
                                             : "The node may be a keeper again.\n";
  }

  /// The next command should not fall into the gap between the node's two lives.
  dht::Result<> run_command(Terminal& terminal) override {
    const dht::Result<Json> result = terminal.call(*this);
    if (result && result->value("restarting", false)) {
      const std::unique_ptr<Operation> status = find_operation("status")->make();
      const auto deadline = std::chrono::steady_clock::now() + longest_restart;
      while (!terminal.call(*status).value_or(Json::object()).value("ready", false) &&
             std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      }
    }
    return terminal.show(*this, result);
  }

  bool is_forced_ = false;
};

}  // namespace

OperationList membership_operations() {
  return list_of<LeaveCluster, RemoveMember, RecoverCluster, RejoinCluster>();
}

}  // namespace trihop::resolver::admin
