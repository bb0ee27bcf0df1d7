#pragma once

#include "resolver/zone/zone_root.h"

namespace trihop::resolver {

/// A length byte, and a SHA-1 digest in base32hex.
using HashedLabel = std::array<uint8_t, 33>;

/// The first label of the owner of a name's NSEC3 record (RFC 5155 5). `name` is in lower case. It does not allocate.
HashedLabel nsec3_label(wire::NameView name, const Nsec3Parameters& parameters);

}  // namespace trihop::resolver
