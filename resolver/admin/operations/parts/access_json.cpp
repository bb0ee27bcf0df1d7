#include "resolver/admin/operations/parts/access_json.h"

#include "resolver/admin/token_text.h"
#include "wire/text/base_encoding.h"

namespace trihop::resolver::admin {
namespace {

// The writers name every field of their struct, so that a new field cannot be left out of backups unnoticed.

Json grant_to_json(const UpdateGrant& grant) {
  const auto& [key, names, types] = grant;
  return {{"key", key.to_text()},
          {"names", names_json(names)},
          {"types", array_of(types, [](wire::RrType type) { return wire::to_text(type); })}};
}

StoredKey read_key(JsonReader& in) {
  const std::optional<wire::TsigAlgorithm> algorithm = wire::parse_tsig_algorithm(in.text("algorithm"));
  const std::optional<wire::Bytes> secret = wire::from_base64(in.text("secret"));
  if (!algorithm || !secret) {
    in.refuse(algorithm ? "secret" : "algorithm", algorithm ? "it is not base64" : "it is not known");
    return {};
  }
  return {{in.name("name"), *algorithm, *secret}};
}

Json token_to_json(const ApiToken& token) {
  Json json = rights_to_json(token);
  json["sha256"] = wire::to_hex(token.digest.bytes);
  return json;
}

ApiToken read_token(JsonReader& in) {
  ApiToken token{.name = in.text("name"), .read_only = in.flag("read_only")};
  if (const dht::Result<> named = check_token_name(token.name); !named) {
    in.refuse("name", named.error());
  }
  if (in.has("zone")) {
    token.zone = wire::lower_case(in.name("zone"));
  }
  const wire::Bytes digest = wire::from_hex(in.text("sha256")).value_or(wire::Bytes());
  if (digest.size() == token.digest.bytes.size()) {
    std::copy(digest.begin(), digest.end(), token.digest.bytes.begin());
  } else {
    in.refuse("sha256", "it is not a digest");
  }
  return token;
}

UpdateGrant read_grant(JsonReader& in) {
  const auto parse_type = [](std::string_view text) -> dht::Result<wire::RrType> {
    if (const std::optional<wire::RrType> type = wire::parse_type(text)) {
      return *type;
    }
    return dht::failure("'{}' is not a record type", text);
  };
  return {in.name("key"), in.names("names"), in.parse_each("types", parse_type)};
}

std::pair<wire::Name, ZoneAccess> read_rules(JsonReader& in) {
  return {in.name("zone"), read_access(in)};
}

}  // namespace

Json key_to_json(const StoredKey& key) {
  const auto& [tsig] = key;
  return {{"name", tsig.name.to_text()},
          {"algorithm", wire::to_text(tsig.algorithm)},
          {"secret", wire::to_base64(tsig.secret)}};
}

Json rights_to_json(const ApiToken& token) {
  const auto& [name, digest, read_only, zone] = token;
  return {{"name", name}, {"read_only", read_only}, {"zone", zone ? Json(zone->to_text()) : Json()}};
}

dht::Result<> check_token_name(std::string_view name) {
  if (!is_token_name(name)) {
    return dht::failure("a token's name is up to {} letters, digits and . _ - @", max_token_name_size);
  }
  return {};
}

Json remotes_to_json(const Remotes& remotes) {
  const auto& [addresses, key] = remotes;
  return {{"addresses", array_of(addresses, address_json)}, {"key", key ? Json(key->to_text()) : Json()}};
}

Json rules_to_json(const wire::Name& apex, const ZoneAccess& access) {
  const auto& [grants, transfer_keys, transfer_networks, notify, primaries] = access;
  return {
      {"zone", apex.to_text()},
      {"grants", array_of(grants, grant_to_json)},
      {"transfer_keys", names_json(transfer_keys)},
      {"transfer_networks", array_of(transfer_networks, [](const dht::Subnet& subnet) { return to_string(subnet); })},
      {"notify", remotes_to_json(notify)},
      {"primaries", remotes_to_json(primaries)}};
}

Remotes read_remotes(JsonReader& in) {
  const auto parse_address = [](std::string_view text) { return dht::Address::parse(text); };
  return {in.parse_each("addresses", parse_address),
          in.any("key").is_null() ? std::nullopt : std::optional(in.name("key"))};
}

ZoneAccess read_access(JsonReader& in) {
  return {in.read_each("grants", read_grant), in.names("transfer_keys"),
          in.parse_each("transfer_networks", dht::Subnet::parse), in.read(in.any("notify"), read_remotes),
          in.read(in.any("primaries"), read_remotes)};
}

Json access_to_json(const Catalog& catalog) {
  Json keys = Json::array();
  for (const auto& [name, key] : catalog.keys()) {
    keys.push_back(key_to_json(key));
  }
  Json zones = Json::array();
  for (const auto& [apex, zone] : catalog.zones()) {
    if (zone.access != ZoneAccess()) {
      zones.push_back(rules_to_json(apex, zone.access));
    }
  }
  const Json tokens = array_of(catalog.tokens(), [](const auto& entry) { return token_to_json(entry.second); });
  return {{"keys", std::move(keys)}, {"tokens", tokens}, {"zones", std::move(zones)}};
}

dht::Result<std::vector<CatalogEdit>> access_from_json(const Json& json, const std::vector<wire::Name>& zones) {
  JsonReader in(json);
  std::vector<CatalogEdit> edits;
  for (StoredKey& key : in.read_each("keys", read_key)) {
    edits.emplace_back(SetKey{std::move(key)});
  }
  for (ApiToken& token : in.read_each("tokens", read_token)) {
    edits.emplace_back(SetToken{std::move(token)});
  }
  const auto listed = in.read_each("zones", read_rules);
  if (!in.ok()) {
    return in.fault();
  }
  std::map<wire::Name, ZoneAccess> rules(listed.begin(), listed.end());
  for (const wire::Name& apex : zones) {
    edits.emplace_back(SetAccess{apex, rules[apex]});
  }
  return edits;
}

}  // namespace trihop::resolver::admin
