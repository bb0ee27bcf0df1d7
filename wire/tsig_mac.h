#pragma once

#include "wire/tsig.h"

/// What a TSIG's MAC covers (RFC 8945 4.3).
namespace trihop::wire {

/// The first message in each direction covers all of its TSIG's fields, and later ones only the time.
enum class TsigVariables : uint8_t { all, timers_only };

size_t mac_size(TsigAlgorithm algorithm);

/// The MAC over `preceding`, then `message`, which has no TSIG record, then the fields of `tsig`.
/// Empty, which no one accepts, if OpenSSL is configured to refuse the algorithm.
Bytes compute_mac(const TsigKey& key, ByteView preceding, ByteView message, const TsigRecord& tsig,
                  TsigVariables variables);

/// Whether tsig.mac, which may be truncated, is right for the packet that `tsig` came in. Its time leaks nothing.
bool mac_is_right(const TsigKey& key, ByteView preceding, ByteView packet, const TsigRecord& tsig,
                  TsigVariables variables);

}  // namespace trihop::wire
