#include "resolver/admin/operations/access_json.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"
#include "zonefile/key_file.h"

namespace trihop::resolver::admin {
namespace {

/// As long as the output of SHA-256 (RFC 8945 8).
constexpr size_t new_secret_size = 32;

bool names_key(const ZoneEntry& zone, const wire::Name& key) {
  return std::ranges::count(zone.access.keys(), key) != 0;
}

Json key_with_file_json(const StoredKey& key) {
  Json json = key_to_json(key);
  json["file"] = zonefile::to_key_file(key.tsig);
  return json;
}

dht::Task<dht::Result<>> store_keys(Node& node, std::vector<wire::TsigKey> keys, bool may_replace) {
  return node.commands().edit([keys, may_replace](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
    std::vector<CatalogEdit> edits;
    for (const wire::TsigKey& key : keys) {
      if (!may_replace && catalog.find_key(key.name).value_or(key) != key) {
        return dht::failure("there is a key {} already; `trihop key show` prints it, and --replace replaces it",
                            key.name);
      }
      edits.emplace_back(SetKey{{key}});
    }
    return edits;
  });
}

/// A later key of the same name must not inherit this one's rights.
dht::Result<std::vector<CatalogEdit>> edits_to_delete(const Catalog& catalog, const wire::Name& key) {
  if (!catalog.find_key(key)) {
    return no_such_key(key);
  }
  std::vector<CatalogEdit> edits{DeleteKey{key}};
  for (const auto& [apex, zone] : catalog.zones()) {
    if (zone.access.primaries.key == key || zone.access.notify.key == key) {
      return dht::failure("{} signs its {} with {}; give it another key first", apex,
                          zone.access.notify.key == key ? "NOTIFY messages" : "requests to its primary", key);
    }
    if (names_key(zone, key)) {
      ZoneAccess access = zone.access;
      access.revoke_updates(key);
      std::erase(access.transfer_keys, key);
      edits.emplace_back(SetAccess{apex, std::move(access)});
    }
  }
  return edits;
}

}  // namespace

Reply add_key(Services& services, Request& request) {
  Arguments in(request.arguments);
  StoredKey key{{in.name("name"), wire::TsigAlgorithm::hmac_sha256, wire::Bytes(new_secret_size)}};
  const bool may_replace = in.flag("replace");
  if (!in.ok()) {
    co_return in.fault();
  }
  services.node.environment().random.fill(key.tsig.secret);
  const std::vector keys{key.tsig};
  const dht::Result<> stored = co_await store_keys(services.node, keys, may_replace);
  co_return stored.map([&key] { return key_with_file_json(key); });
}

Reply import_keys(Services& services, Request& request) {
  Arguments in(request.arguments);
  const dht::Result<std::vector<wire::TsigKey>> keys = zonefile::parse_key_file(in.text("file"));
  const bool may_replace = in.flag("replace");
  if (!in.ok() || !keys) {
    co_return in.ok() ? dht::failure("the key file: {}", keys.error()) : in.fault();
  }
  const dht::Result<> stored = co_await store_keys(services.node, *keys, may_replace);
  const Json names = array_of(*keys, [](const wire::TsigKey& key) { return key.name.to_text(); });
  co_return stored.map([&names] { return Json{{"keys", names}}; });
}

Reply show_key(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name name = in.name("name");
  const std::optional<wire::TsigKey> key = services.node.catalog().find_key(name);
  if (!in.ok() || !key) {
    co_return in.ok() ? no_such_key(name) : in.fault();
  }
  co_return key_with_file_json({*key});
}

Reply list_keys(Services& services, Request& /*request*/) {
  std::map<wire::Name, std::vector<wire::Name>> zones_by_key;
  for (const auto& [apex, zone] : services.node.catalog().zones()) {
    for (const wire::Name& key : zone.access.keys()) {
      zones_by_key[key].push_back(apex);
    }
  }
  Json keys = Json::array();
  for (const auto& [name, key] : services.node.catalog().keys()) {
    keys.push_back({{"name", name.to_text()},
                    {"algorithm", wire::to_text(key.tsig.algorithm)},
                    {"zones", names_json(zones_by_key[name])}});
  }
  co_return Json{{"keys", std::move(keys)}};
}

Reply delete_key(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name name = in.name("name");
  if (!in.ok()) {
    co_return in.fault();
  }
  const ZoneCommands::Draft draft = [&name](const Catalog& catalog) { return edits_to_delete(catalog, name); };
  const dht::Result<> deleted = co_await services.node.commands().edit(draft);
  co_return deleted.map([&name] { return Json{{"name", name.to_text()}}; });
}

}  // namespace trihop::resolver::admin
