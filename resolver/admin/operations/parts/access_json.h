#pragma once

#include "resolver/admin/operations/parts/json_reader.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver::admin {

/// With its secret.
Json key_to_json(const StoredKey& key);

/// All of a token but its digest.
Json rights_to_json(const ApiToken& token);

/// Whether a token may have this name.
dht::Result<> check_token_name(std::string_view name);

Json remotes_to_json(const Remotes& remotes);
Remotes read_remotes(JsonReader& in);

Json rules_to_json(const wire::Name& apex, const ZoneAccess& access);
ZoneAccess read_access(JsonReader& in);

/// Every key, with its secret, every token, as its digest, and the access rules of every zone that has any.
Json access_to_json(const Catalog& catalog);

/// The edits that bring back what access_to_json() wrote. Those of `zones` that have no rules there get none.
dht::Result<std::vector<CatalogEdit>> access_from_json(const Json& json, const std::vector<wire::Name>& zones);

}  // namespace trihop::resolver::admin
