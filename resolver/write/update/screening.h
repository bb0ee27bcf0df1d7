#pragma once

#include "resolver/catalog/zone_entry.h"
#include "resolver/write/update/update.h"

namespace trihop::resolver {

/// Judges all that needs none of the zone's records: whether the zone takes updates, whether the key may make this one,
/// and whether it is well formed (RFC 2136 3.1 to 3.4.1). `zone` is null if there is none. Nothing if it may go on.
std::optional<UpdateOutcome> screen_update(const Update& update, const ZoneEntry* zone);

UpdateOutcome not_granted(wire::NameView key, wire::NameView name, wire::RrType type);

}  // namespace trihop::resolver
