#include "resolver/admin/operations/parts/access_rules.h"

#include "resolver/admin/operations/parts/access_json.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// Every node keeps every rule in memory, and searches a zone's rules from the front.
constexpr size_t max_access_size = 1 << 20;

dht::Result<std::vector<CatalogEdit>> draft_access(const Catalog& catalog, const wire::Name& apex,
                                                   const std::function<dht::Result<>(ZoneAccess&)>& edit) {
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

std::string describe_remotes(const Json& remotes) {
  return list_at(remotes, "addresses") +
         (remotes.at("key").is_null() ? "" : ", signed with " + text_at(remotes, "key"));
}

std::string describe_following(const Json& zone) {
  const std::uint64_t seconds = number_at(zone, "unconfirmed_seconds");
  if (zone.at("expired") == true) {
    return "expired: no primary has confirmed it for too long";
  }
  return seconds == 0 ? "in step" : "no primary has confirmed it for " + count_of(seconds, "second");
}

}  // namespace

std::string AccessOperation::in_words(const Json& zone) const {
  Table table;
  table.add({"Zone", fmt::format("{} (serial {})", text_at(zone, "zone"), text_at(zone, "serial"))});
  if (!zone.at("primaries").at("addresses").empty()) {
    table.add({"Secondary of", describe_remotes(zone.at("primaries"))});
    table.add({"State", describe_following(zone)});
  }
  for (const Json& grant : zone.at("grants")) {
    table.add({"Updates", fmt::format("key {} for {} at {}", text_at(grant, "key"),
                                      grant.at("types").empty() ? "any type" : list_at(grant, "types"),
                                      grant.at("names").empty() ? "any name" : list_at(grant, "names"))});
  }
  if (zone.at("grants").empty()) {
    table.add({"Updates", "refused"});
  }
  for (const Json& key : zone.at("transfer_keys")) {
    table.add({"Transfers", "key " + key.get<std::string>()});
  }
  if (!zone.at("transfer_networks").empty()) {
    table.add({"Transfers", "from " + list_at(zone, "transfer_networks")});
  } else if (zone.at("transfer_keys").empty()) {
    table.add({"Transfers", "refused"});
  }
  table.add({"NOTIFY", zone.at("notify").at("addresses").empty() ? "none" : describe_remotes(zone.at("notify"))});
  return table.to_text();
}

dht::Result<Json> AccessOperation::report(Node& node) const {
  const ZoneEntry* zone = node.catalog().find(zone_);
  if (zone == nullptr) {
    return no_such_zone(zone_);
  }
  Json json = rules_to_json(zone_, zone->access);
  json["serial"] = zone->current().root.serial;
  json["unconfirmed_seconds"] = std::chrono::duration_cast<std::chrono::seconds>(zone->lapse.time).count();
  json["expired"] = node.secondaries().has_expired(zone_);
  return json;
}

Reply AccessOperation::edit_access(Node& node, Edit edit) const {
  const ZoneCommands::Draft draft = [&](const Catalog& catalog) { return draft_access(catalog, zone_, edit); };
  const dht::Result<> edited = co_await node.commands().edit(draft);
  co_return edited.and_then([&] { return report(node); });
}

}  // namespace trihop::resolver::admin
