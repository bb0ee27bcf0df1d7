#pragma once

#include "resolver/zone/format/name_entry.h"
#include "resolver/zone/zone_root.h"

/// How a root's facts follow from its zone's entries.
namespace trihop::resolver {

/// RFC 5155 10.3 allows no more with any key, and a denial costs this many hashes three times over.
inline constexpr uint16_t max_nsec3_iterations = 2500;

/// Counts an entry that is added (+1) or removed (-1).
void count_entry(ZoneRoot& root, NameEntry entry, int change);

/// Notes the serial, and how the zone is signed. It fails unless the entry has exactly one SOA record.
wire::Result<> describe_apex(ZoneRoot& root, wire::NameView apex, NameEntry entry);

/// Whether the entry's name belongs to the chain of a signed zone.
bool is_in_chain(const ZoneRoot& root, NameEntry entry);

}  // namespace trihop::resolver
