#include "resolver/admin/operations/access_json.h"
#include "resolver/admin/operations/import.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// Every node keeps every rule in memory, and searches a zone's rules from the front.
constexpr size_t max_access_size = 1 << 20;

using AccessEdit = std::function<dht::Result<>(ZoneAccess&)>;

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

dht::Result<Json> zone_access_json(Node& node, const wire::Name& apex) {
  const ZoneEntry* zone = node.catalog().find(apex);
  if (zone == nullptr) {
    return no_such_zone(apex);
  }
  Json json = rules_to_json(apex, zone->access);
  json["serial"] = zone->current().root.serial;
  json["unconfirmed_seconds"] = std::chrono::duration_cast<std::chrono::seconds>(zone->lapse.time).count();
  json["expired"] = node.secondaries().has_expired(apex);
  return json;
}

dht::Result<std::vector<CatalogEdit>> draft_access(const Catalog& catalog, const wire::Name& apex,
                                                   const AccessEdit& edit) {
  const ZoneEntry* zone = catalog.find(apex);
  if (zone == nullptr) {
    return no_such_zone(apex);
  }
  ZoneAccess access = zone->access;
  if (const dht::Result<> edited = edit(access); !edited) {
    return tl::unexpected(edited.error());
  }
  for (const wire::Name& key : access.keys()) {
    if (!catalog.find_key(key)) {
      return no_such_key(key);
    }
  }
  if (dht::encode(access).size() > max_access_size) {
    return dht::failure("the rules of one zone may take {} KiB; use wildcards and wider networks",
                        max_access_size >> 10);
  }
  return std::vector<CatalogEdit>{SetAccess{apex, std::move(access)}};
}

Reply edit_access(Node& node, wire::Name apex, AccessEdit edit) {
  const ZoneCommands::Draft draft = [&](const Catalog& catalog) { return draft_access(catalog, apex, edit); };
  const dht::Result<> edited = co_await node.commands().edit(draft);
  co_return edited.and_then([&] { return zone_access_json(node, apex); });
}

}  // namespace

Reply show_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  co_return in.ok() ? zone_access_json(services.node, apex) : in.fault();
}

Reply set_zone_access(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  AccessChange change{in.read(in.any("give"), read_access), in.read(in.any("take"), read_access),
                      in.flag("keep_grants"), in.flag("unsign_notify")};
  for (UpdateGrant& grant : change.given.grants) {
    for (const wire::Name& name : grant.names) {
      if (!name.is_subdomain_of(apex)) {
        co_return dht::failure("{} lies outside the zone {}", name, apex);
      }
    }
  }
  if (!in.ok()) {
    co_return in.fault();
  }
  const AccessEdit edit = [&change](ZoneAccess& access) { return change_access(change, access); };
  co_return co_await edit_access(services.node, apex, edit);
}

Reply make_zone_secondary(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  const Remotes primaries = in.read(in.any("primaries"), read_remotes);
  const ImportOptions options{.discard_updates = in.flag("discard_updates")};
  if (!in.ok()) {
    co_return in.fault();
  }
  request.caller.progress(fmt::format("transferring {}", apex));
  const dht::Result<ImportResult> result = co_await services.node.secondaries().follow(apex, primaries, options);
  co_return import_json(result, false);
}

Reply promote_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  if (!in.ok()) {
    co_return in.fault();
  }
  const AccessEdit edit = [](ZoneAccess& access) {
    access.primaries = {};
    return dht::Result<>();
  };
  co_return co_await edit_access(services.node, apex, edit);
}

}  // namespace trihop::resolver::admin
