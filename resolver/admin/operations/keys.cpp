#include "dht/io/file.h"
#include "dht/runtime/log.h"
#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/access_json.h"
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

class AddKey final : public Operation {
  void declare(Declaration& it) override {
    it.is("key.add", Right::admin, "Make a TSIG key.");
    it.is_logged();
    it.command(Topic::updates,
               "It is an HMAC-SHA256 key, printed as a key file for nsupdate, dig and BIND. It allows nothing until\n"
               "`trihop zone set` names it.");
    it.example("acme > acme.key");
    it.positional("name", name_, "The key's name.");
    it.flag("replace", may_replace_, "Give a key of this name a new secret. It keeps its rights.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    StoredKey key{{name_, wire::TsigAlgorithm::hmac_sha256, wire::Bytes(new_secret_size)}};
    services.node.environment().random.fill(key.tsig.secret);
    const std::vector keys{key.tsig};
    const dht::Result<> stored = co_await store_keys(services.node, keys, may_replace_);
    co_return stored.map([&key] { return key_with_file_json(key); });
  }

  std::string in_words(const Json& key) const override { return text_at(key, "file"); }

  wire::Name name_;
  bool may_replace_ = false;
};

class ImportKeys final : public Operation {
  void declare(Declaration& it) override {
    it.is("key.import", Right::admin, "Take the TSIG keys in a BIND key file.");
    it.is_logged();
    it.command(Topic::updates);
    it.example("/etc/bind/tsig.key");
    it.positional("file", path_, "A key file or a named.conf, or - for standard input.").local();
    it.field("file", text_).required().not_in_log();
    it.flag("replace", may_replace_, "Replace keys of the same names. They keep their rights.");
  }

  Reply perform(Services& services, Request& request) override {
    const dht::Result<std::vector<wire::TsigKey>> keys = zonefile::parse_key_file(text_);
    if (!keys) {
      co_return dht::failure("the key file: {}", keys.error());
    }
    const dht::Result<> stored = co_await store_keys(services.node, *keys, may_replace_);
    const Json names = array_of(*keys, [](const wire::TsigKey& key) { return key.name.to_text(); });
    dht::log::info("the key file of {} has the keys {}", request.caller.who(), to_text(names));
    co_return stored.map([&names] { return Json{{"keys", names}}; });
  }

  std::string in_words(const Json& result) const override {
    return fmt::format("Imported {}\n", list_at(result, "keys"));
  }

  dht::Result<> run_command(Terminal& terminal) override {
    dht::Result<std::string> text = dht::read_file(path_ == "-" ? "/dev/stdin" : path_, zonefile::max_key_file_size);
    if (!text) {
      return tl::unexpected(text.error());
    }
    text_ = std::move(*text);
    return Operation::run_command(terminal);
  }

  std::string path_;
  std::string text_;
  bool may_replace_ = false;
};

class ShowKey final : public Operation {
  void declare(Declaration& it) override {
    it.is("key.show", Right::admin, "Print a key, with its secret.");
    it.command(Topic::updates);
    it.example("acme");
    it.positional("name", name_, "The key's name.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const std::optional<wire::TsigKey> key = services.node.catalog().find_key(name_);
    if (!key) {
      co_return no_such_key(name_);
    }
    co_return key_with_file_json({*key});
  }

  std::string in_words(const Json& key) const override { return text_at(key, "file"); }

  wire::Name name_;
};

class ListKeys final : public Operation {
  void declare(Declaration& it) override {
    it.is("key.list", Right::admin, "List the keys, and the zones that use them.");
    it.command(Topic::updates);
    it.example("--json");
  }

  Reply perform(Services& services, Request& /*request*/) override {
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

  std::string in_words(const Json& result) const override {
    constexpr std::size_t most_zones_named = 4;
    Table table({"KEY", "ALGORITHM", "ZONES"});
    for (const Json& key : result.at("keys")) {
      const std::size_t zones = key.at("zones").size();
      table.add({text_at(key, "name"), text_at(key, "algorithm"),
                 zones == 0 || zones > most_zones_named ? count_of(zones, "zone") : list_at(key, "zones")});
    }
    return result.at("keys").empty() ? "There are no keys yet. Make one with `trihop key add NAME`.\n"
                                     : table.to_text();
  }
};

class RemoveKey final : public Operation {
  void declare(Declaration& it) override {
    it.is("key.delete", Right::admin, "Delete a key, and every right that it has.");
    it.is_logged();
    it.command(Topic::updates);
    it.example("acme");
    it.positional("name", name_, "The key's name.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const ZoneCommands::Draft draft = [this](const Catalog& catalog) { return edits_to_delete(catalog, name_); };
    const dht::Result<> deleted = co_await services.node.commands().edit(draft);
    co_return deleted.map([this] { return Json{{"name", name_.to_text()}}; });
  }

  std::string in_words(const Json& result) const override { return text_at(result, "name") + " deleted\n"; }

  wire::Name name_;
};

}  // namespace

OperationList keys_operations() {
  return list_of<AddKey, ImportKeys, ShowKey, ListKeys, RemoveKey>();
}

}  // namespace trihop::resolver::admin
