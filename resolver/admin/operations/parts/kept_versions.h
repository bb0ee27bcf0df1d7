#pragma once

#include "resolver/admin/request.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver::admin {

/// Never null: without the zone it fails the request.
dht::Result<const ZoneEntry*> find_zone(Request& request, const Catalog& catalog, const wire::Name& apex);

/// A version that the zone still keeps, by default the current one. Otherwise it fails the request.
dht::Result<KeptVersion> find_version(Request& request, const Catalog& catalog, const wire::Name& apex,
                                      std::optional<uint64_t> number);

/// Fails the request for a zone whose blocks are out of reach.
tl::unexpected<std::string> cannot_read(Request& request, wire::NameView apex, std::string_view why);

}  // namespace trihop::resolver::admin
