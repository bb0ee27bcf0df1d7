#pragma once

#include "resolver/query/answer/zone_response.h"

/// The additional section: addresses of the hosts that a response names.
namespace trihop::resolver {

/// Adds the addresses of those of a cut's servers that lie below it. Nobody else can give them, so TC is set if they do
/// not all fit (RFC 9471 3.1).
void add_required_glue(ZoneResponse& response, wire::NameView cut, StoredRrset servers);

/// Adds, while there is room, the addresses that the zone has for the hosts of an NS, MX or SRV RRset. Hosts at or
/// below `referred_cut` are left to add_required_glue.
void add_helpful_addresses(ZoneResponse& response, StoredRrset rrset, std::optional<wire::NameView> referred_cut);

}  // namespace trihop::resolver
