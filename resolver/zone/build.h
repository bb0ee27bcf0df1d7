#pragma once

#include "resolver/zone/zone_root.h"
#include "wire/record_list.h"

namespace trihop::resolver {

/// Lays a whole zone out in blocks. The same records and seed give the same blocks, whatever their order. Owners are
/// put in lower case and repeated records dropped. It fails unless the apex has one SOA record, every record lies in
/// the zone and is well formed, and each name's records fit one block.
///
/// Give every version of a zone the same seed, and keep it from outsiders.
wire::Result<BuiltZone> build_zone(wire::NameView apex, const wire::RecordList& records, uint64_t seed);

}  // namespace trihop::resolver
