#pragma once

#include "resolver/write/transfer/fetch.h"
#include "resolver/write/transfer/transfer_parts.h"

/// Makes new versions of zones from what primaries send, holding it to the same rules as a zone file. Success means
/// durable, and visible on every reachable node.
namespace trihop::resolver {

/// By AXFR, whatever the zone is now.
dht::Task<wire::Result<ImportResult>> take_whole_zone(const TransferParts& parts, Contact primary, wire::Name apex,
                                                      ImportOptions options);

/// Brings a secondary zone up to the primary's serial, if that is newer: by IXFR, or else by AXFR.
dht::Task<wire::Result<>> take_changes(const TransferParts& parts, Contact primary, wire::Name apex,
                                       uint32_t primary_serial);

}  // namespace trihop::resolver
