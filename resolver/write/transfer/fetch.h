#pragma once

#include "resolver/write/transfer/inquiry.h"
#include "resolver/write/transfer/transfer_parser.h"

/// What a secondary asks of a primary. Each failure names the server.
namespace trihop::resolver {

/// A primary that sends nothing for this long is given up on.
constexpr dht::Duration transfer_idle_limit = std::chrono::seconds(30);

/// For a transfer in either direction, as in BIND.
constexpr dht::Duration transfer_time_limit = std::chrono::hours(2);

/// By UDP, and by TCP if that brings nothing.
dht::Task<wire::Result<uint32_t>> fetch_serial(Contact primary, wire::Name apex);

/// By AXFR. `on_progress`, which may be empty, is told the number of records so far.
dht::Task<wire::Result<wire::RecordList>> fetch_zone(Contact primary, wire::Name apex,
                                                     std::function<void(size_t)> on_progress = {});

/// By IXFR, to which the primary may answer with the whole zone.
dht::Task<wire::Result<Transferred>> fetch_changes(Contact primary, wire::Record own_soa);

}  // namespace trihop::resolver
