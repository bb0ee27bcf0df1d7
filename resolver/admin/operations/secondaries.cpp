#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/access_json.h"
#include "resolver/admin/operations/parts/access_rules.h"
#include "resolver/admin/operations/parts/zone_changes.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

class FollowPrimary final : public ZoneReplacement {
  void declare(Declaration& it) override {
    it.is("zone.secondary", Right::admin, "Make a zone follow an outside primary.");
    it.is_logged();
    it.command(Topic::updates,
               "It transfers the zone now, whatever its serial, and then follows the primary's SOA timers and NOTIFY. "
               "Any node\n"
               "may be the one that asks, so the primary must allow them all, or the key.");
    it.example("example.com --primary 192.0.2.1 --key transfer");
    it.positional("zone", zone_, "The zone's name. It is made if need be.");
    it.option("primary", "ADDR[:PORT]", servers_, "A server that has the zone.").local();
    it.option("key", "KEY", key_, "Sign requests with this key, from `trihop key import`.").local();
    it.field("primaries", primaries_, "Their addresses and key, as in a backup.");
    declare_discard_updates(it);
  }

  Reply perform(Services& services, Request& request) override {
    JsonReader in(primaries_);
    const Remotes primaries = read_remotes(in);
    if (!in.ok()) {
      co_return in.fault();
    }
    request.caller.progress(fmt::format("transferring {}", zone_));
    const dht::Result<ImportResult> taken = co_await services.node.secondaries().follow(zone_, primaries, options_);
    co_return taken.and_then([&](const ImportResult& result) { return report(request, result); });
  }

  dht::Result<> run_command(Terminal& terminal) override {
    if (servers_.empty()) {
      return terminal.wrong_call("--primary is required");
    }
    primaries_ = remotes_to_json({{servers_.begin(), servers_.end()}, key_});
    return Operation::run_command(terminal);
  }

  wire::Name zone_;
  std::vector<ServerAddress> servers_;
  std::optional<wire::Name> key_;
  Json primaries_;
};

class PromoteZone final : public AccessOperation {
  void declare(Declaration& it) override {
    it.is("zone.promote", Right::admin, "Stop a zone following its primary.");
    it.is_logged();
    it.command(Topic::updates,
               "The zone keeps its records, even if it had expired, and takes imports and updates from now on.");
    it.example("example.com");
    it.zone(zone_);
  }

  Reply perform(Services& services, Request& /*request*/) override {
    return edit_access(services.node, [](ZoneAccess& access) {
      access.primaries = {};
      return dht::Result<>();
    });
  }
};

}  // namespace

OperationList secondaries_operations() {
  return list_of<FollowPrimary, PromoteZone>();
}

}  // namespace trihop::resolver::admin
