#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "wire/result.h"

namespace trihop::wire {

/// Seconds, written plainly or with BIND's units, as in 1w2d3h4m5s.
Result<uint32_t> parse_duration(std::string_view text);

/// A signature's time: YYYYMMDDHHMMSS in UTC, or seconds since 1970. It wraps at 32 bits (RFC 4034 3.2).
Result<uint32_t> parse_timestamp(std::string_view text);
std::string timestamp_text(uint32_t seconds);

}  // namespace trihop::wire
