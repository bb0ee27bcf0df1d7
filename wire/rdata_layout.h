#pragma once

#include <optional>
#include <span>

#include "wire/bytes.h"
#include "wire/types.h"

/// The one table of what each type's data consists of. Checking, comparing, compressing and text all follow it.
namespace trihop::wire {

enum class Field : uint8_t {
  /// In a type of RFC 1035, the only ones whose names may be sent compressed (RFC 3597 4).
  compressible_name,
  /// Never sent compressed, but compared without regard to case (RFC 4034 6.2).
  folded_name,
  /// Never sent compressed, and compared as it is.
  exact_name,

  u8,
  u16,
  u32,
  duration,
  timestamp,
  type,
  algorithm,
  certificate_type,
  sync_scheme,
  ipv4,
  ipv6,
  eui48,
  eui64,
  ilnp64,
  location,

  // These start with their own length.
  string,
  tag,
  salt,
  hashed_name,
  ipsec_gateway,
  host_identity,

  // These take whatever is left.
  optional_string,
  strings,
  text,
  hex,
  base64,
  optional_base64,
  type_bitmap,
  short_type_bitmap,
  services,
  address_prefixes,
  nsap,
  atm_address,
  amt_relay,
  rendezvous_servers,
  service_parameters,
  opaque,
};

constexpr bool is_name(Field field) {
  return field <= Field::exact_name;
}

/// A type that we do not know is one opaque field.
std::span<const Field> rdata_layout(RrType type);

/// The size of the field at the front of `rest`; nothing if it is malformed.
std::optional<size_t> field_size(Field field, ByteView rest);

/// Calls `visit(Field, ByteView)` on each field of uncompressed data. Returns false, perhaps after some calls, if the
/// data is malformed.
template <typename Visitor>
bool for_each_field(RrType type, ByteView rdata, Visitor&& visit) {
  for (const Field field : rdata_layout(type)) {
    const auto size = field_size(field, rdata);
    if (!size) {
      return false;
    }
    visit(field, rdata.first(*size));
    rdata = rdata.subspan(*size);
  }
  return rdata.empty();
}

}  // namespace trihop::wire
