#pragma once

#include "resolver/zone/zone_reader.h"

namespace trihop::resolver {

/// Where the way down from the apex to a name ends (RFC 1034 4.3.2 step 3, RFC 4592 3.3.1, RFC 6672 3.2).
struct NameMatch {
  enum class Kind : uint8_t { exact, wildcard, cut, dname, absent };

  Kind kind = Kind::absent;
  /// The suffix of the name that exists: the name itself, the cut, the DNAME's owner, or the closest encloser.
  wire::NameView reached;
  /// Of `reached`, or of the wildcard below it. Blank if the name is absent.
  NameEntry entry = NameEntry::blank();
};

/// `name` is in lower case, and at or below the apex. A cut at the name itself counts, unless `type` is DS. Lookups
/// that the root's facts show to be needless are skipped; so an absent name's `reached` is exact only in a signed zone.
NameMatch search_name(ZoneReader& zone, wire::NameView name, wire::RrType type);

/// `*.parent`, written to `buffer`. The parent must have a descendant, which shows that there is room.
wire::NameView wildcard_below(wire::NameView parent, wire::NameBuffer& buffer);

}  // namespace trihop::resolver
