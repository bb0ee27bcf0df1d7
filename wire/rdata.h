#pragma once

#include <compare>
#include <optional>

#include "wire/bytes.h"
#include "wire/name.h"
#include "wire/types.h"

/// What can be asked of a record's uncompressed data. Every function is safe on malformed data.
namespace trihop::wire {

/// Whether a zone may hold this: the type is no meta type, and the data is what the type requires.
Result<> check_rdata(RrType type, ByteView rdata);

/// The canonical form of RFC 4034 6.2: embedded names in lower case, for the types that it lists.
Bytes canonical_rdata(RrType type, ByteView rdata);
/// The order of canonical forms (RFC 4034 6.3). It does not allocate.
std::weak_ordering compare_rdata(RrType type, ByteView left, ByteView right);
/// Whether two records of one RRset are the same record.
bool rdata_equal(RrType type, ByteView left, ByteView right);

/// The first name in the data: the target of an NS, CNAME, DNAME, MX, SRV or SVCB record, or an NSEC's next name.
std::optional<NameView> rdata_target(RrType type, ByteView rdata);

/// The type that an RRSIG's data says it signs.
inline RrType type_covered(ByteView rrsig_rdata) {
  return static_cast<RrType>(rrsig_rdata.size() < 2 ? 0 : load_u16(rrsig_rdata.data()));
}

/// Whether the type may share its owner with a CNAME (RFC 2181 10.1, RFC 4035 2.5).
constexpr bool may_accompany_cname(RrType type) {
  return type == RrType::rrsig || type == RrType::nsec || type == RrType::key || type == RrType::sig ||
         type == RrType::nxt;
}

}  // namespace trihop::wire
