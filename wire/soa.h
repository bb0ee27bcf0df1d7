#pragma once

#include <optional>

#include "wire/name.h"

namespace trihop::wire {

/// The fields of an SOA record. The names point into the data that it was parsed from.
struct Soa {
  NameView primary;
  NameView mailbox;
  uint32_t serial = 0;
  uint32_t refresh = 0;
  uint32_t retry = 0;
  uint32_t expire = 0;
  /// The most time for which a denial may be cached (RFC 2308).
  uint32_t minimum = 0;

  static std::optional<Soa> parse(ByteView rdata);
  Bytes to_rdata() const;
};

/// Whether `serial` is newer than `other`, on the circle of RFC 1982. Of two opposite serials, neither is.
constexpr bool serial_is_newer(uint32_t serial, uint32_t other) {
  return static_cast<int32_t>(serial - other) > 0;
}

/// The following serial, which is never zero (RFC 2136 7.11).
constexpr uint32_t next_serial(uint32_t serial) {
  return serial == UINT32_MAX ? 1 : serial + 1;
}

}  // namespace trihop::wire
