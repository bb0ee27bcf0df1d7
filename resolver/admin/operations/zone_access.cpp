#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/access_json.h"
#include "resolver/admin/operations/parts/access_rules.h"
#include "resolver/admin/zone_names.h"

namespace trihop::resolver::admin {
namespace {

/// What `zone set` gives and takes away.
struct AccessChange {
  ZoneAccess given;
  ZoneAccess taken;

  /// Otherwise a key's new grant takes the place of its old ones, so that limiting a key limits it.
  bool keeps_grants = false;
  bool unsigns_notify = false;
};

template <typename T>
dht::Result<> change_list(std::vector<T>& list, const std::vector<T>& given, const std::vector<T>& taken) {
  for (const T& item : taken) {
    if (std::erase(list, item) == 0) {
      return dht::failure("the zone has no such rule to take away; `trihop zone show` lists its rules");
    }
  }
  for (const T& item : given) {
    if (std::ranges::count(list, item) == 0) {
      list.push_back(item);
    }
  }
  return {};
}

dht::Result<> change_access(const AccessChange& change, ZoneAccess& access) {
  const ZoneAccess& given = change.given;
  const ZoneAccess& taken = change.taken;
  for (const UpdateGrant& grant : taken.grants) {
    if (!access.revoke_updates(grant.key)) {
      return dht::failure("{} is not an update key of the zone; `trihop zone show` lists its rules", grant.key);
    }
  }
  for (const UpdateGrant& grant : given.grants) {
    if (!change.keeps_grants) {
      access.revoke_updates(grant.key);
    }
  }
  if (given.notify.key || change.unsigns_notify) {
    access.notify.key = given.notify.key;
  }
  return change_list(access.grants, given.grants, {})
      .and_then([&] { return change_list(access.transfer_keys, given.transfer_keys, taken.transfer_keys); })
      .and_then([&] { return change_list(access.transfer_networks, given.transfer_networks, taken.transfer_networks); })
      .and_then([&] { return change_list(access.notify.addresses, given.notify.addresses, taken.notify.addresses); });
}

struct AccessFlags {
  void declare_in(Declaration& it) {
    it.section("Updates");
    it.option("update_key", "KEY", update_keys, "Let this key update the zone, in place of its earlier grants.")
        .local();
    it.option("name", "NAME", names, "Limit --update-key to this name. *.NAME is every name below NAME.").local();
    it.option("type", "TYPE", types, "Limit --update-key to this record type.").local();
    it.flag("keep_grants", keeps_grants, "Keep the key's earlier grants too.").shown_as("--also");
    it.option("no_update_key", "KEY", revoked_keys, "Take away this key's grants.").local();
    it.section("Transfers");
    it.option("transfer_key", "KEY", given.transfer_keys, "Let this key transfer the zone, from anywhere.").local();
    it.option("transfer_from", "CIDR", given.transfer_networks, "Let this network transfer it, without a key.").local();
    it.option("no_transfer_key", "KEY", taken.transfer_keys, "Take back a --transfer-key.").local();
    it.option("no_transfer_from", "CIDR", taken.transfer_networks, "Take back a --transfer-from.").local();
    it.option("notify", "ADDR[:PORT]", notified, "Send NOTIFY to this secondary after each change.").local();
    it.option("notify_key", "KEY", given.notify.key, "Sign NOTIFY with this key.").local();
    it.option("no_notify", "ADDR[:PORT]", unnotified, "Take back a --notify.").local();
    it.flag("unsign_notify", unsigns_notify, "Stop signing NOTIFY.").shown_as("--no-notify-key");
  }

  /// Turns the flags about updates into grants.
  dht::Result<> complete(const wire::Name& zone) {
    if (update_keys.empty() && (keeps_grants || !names.empty() || !types.empty())) {
      return dht::failure("--name, --type and --also go with --update-key");
    }
    UpdateGrant grant{.types = types};
    for (const std::string& text : names) {
      const wire::Result<wire::Name> name = parse_name_in(zone, text);
      if (!name) {
        return dht::failure("--name: {}", name.error());
      }
      grant.names.push_back(*name);
    }
    for (const wire::Name& key : update_keys) {
      given.grants.emplace_back(grant).key = key;
    }
    for (const wire::Name& key : revoked_keys) {
      taken.grants.push_back({key});
    }
    given.notify.addresses.assign(notified.begin(), notified.end());
    taken.notify.addresses.assign(unnotified.begin(), unnotified.end());
    if (given == ZoneAccess() && taken == ZoneAccess() && !unsigns_notify) {
      return dht::failure("there is nothing to set; `trihop zone show` prints a zone's rules");
    }
    return {};
  }

  ZoneAccess given;
  ZoneAccess taken;
  std::vector<ServerAddress> notified;
  std::vector<ServerAddress> unnotified;
  std::vector<wire::Name> update_keys;
  std::vector<wire::Name> revoked_keys;
  std::vector<std::string> names;
  std::vector<wire::RrType> types;
  bool keeps_grants = false;
  bool unsigns_notify = false;
};

class SetZoneAccess final : public AccessOperation {
  void declare(Declaration& it) override {
    it.is("zone.set", Right::admin, "Allow or refuse updates and transfers of a zone.");
    it.is_logged();
    it.command(Topic::updates,
               "Updates and transfers are refused until they are allowed. What is not named stays as it is.");
    it.example("example.com --update-key acme --name _acme-challenge --type TXT");
    it.example("example.com --transfer-key backup --notify 192.0.2.53");
    it.zone(zone_);
    it.field("give", give_, "Rules, as in a backup.");
    it.field("take", take_, "Rules, as in a backup.");
    flags_.declare_in(it);
  }

  Reply perform(Services& services, Request& /*request*/) override {
    JsonReader in(give_);
    const AccessChange change{read_access(in), in.read(take_, read_access), flags_.keeps_grants, flags_.unsigns_notify};
    for (const UpdateGrant& grant : change.given.grants) {
      for (const wire::Name& name : grant.names) {
        if (!name.is_subdomain_of(zone_)) {
          co_return dht::failure("{} lies outside the zone {}", name, zone_);
        }
      }
    }
    if (!in.ok()) {
      co_return in.fault();
    }
    const Edit edit = [&change](ZoneAccess& access) { return change_access(change, access); };
    co_return co_await edit_access(services.node, edit);
  }

  dht::Result<> run_command(Terminal& terminal) override {
    if (const dht::Result<> completed = flags_.complete(zone_); !completed) {
      return terminal.wrong_call(completed.error());
    }
    give_ = rules_to_json(zone_, flags_.given);
    take_ = rules_to_json(zone_, flags_.taken);
    return Operation::run_command(terminal);
  }

  AccessFlags flags_;
  Json give_;
  Json take_;
};

class ShowZoneAccess final : public AccessOperation {
  void declare(Declaration& it) override {
    it.is("zone.show", Right::admin, "Show a zone's access rules, and its primaries.");
    it.command(Topic::updates);
    it.example("example.com");
    it.zone(zone_);
  }

  Reply perform(Services& services, Request& /*request*/) override { co_return report(services.node); }
};

}  // namespace

OperationList zone_access_operations() {
  return list_of<SetZoneAccess, ShowZoneAccess>();
}

}  // namespace trihop::resolver::admin
