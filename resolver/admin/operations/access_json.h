#pragma once

#include "resolver/admin/request.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver::admin {

/// Every key, with its secret, and the access rules of every zone that has any.
Json access_to_json(const Catalog& catalog);

/// The edits that bring back what access_to_json() wrote. Those of `zones` that have no rules there get none.
dht::Result<std::vector<CatalogEdit>> access_from_json(const Json& json, const std::vector<wire::Name>& zones);

}  // namespace trihop::resolver::admin
