#pragma once

#include "resolver/admin/request.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver::admin {

/// A version that the zone still keeps, by default the current one. Otherwise it fails the request.
dht::Result<KeptVersion> find_version(Request& request, const Catalog& catalog, const wire::Name& apex,
                                      std::optional<uint64_t> number);

/// Fails the request for a zone whose blocks are out of reach.
tl::unexpected<std::string> cannot_read(Request& request, wire::NameView apex, std::string_view why);

Json record_json(const wire::RecordView& record);

/// In the order for people: by name, canonically, then by type with the SOA first. They point into the list.
std::vector<wire::RecordView> sorted_records(const wire::RecordList& records);

}  // namespace trihop::resolver::admin
