#pragma once

#include <algorithm>

#include "wire/bytes.h"
#include "wire/name.h"
#include "wire/types.h"

namespace trihop::wire {

inline constexpr size_t max_rdata_size = 65535;
/// RFC 2181 8.
inline constexpr uint32_t max_ttl = 0x7fffffff;

/// A resource record in someone else's memory. Names inside `rdata` are uncompressed.
struct RecordView {
  NameView owner;
  RrType type{};
  RrClass rr_class = RrClass::in;
  uint32_t ttl = 0;
  ByteView rdata;
};

/// Exact but for the owner's letter case. To compare data as DNS does, see rdata_equal in wire/rdata.h.
inline bool operator==(const RecordView& left, const RecordView& right) {
  return left.type == right.type && left.rr_class == right.rr_class && left.ttl == right.ttl &&
         left.owner == right.owner && as_text(left.rdata) == as_text(right.rdata);
}

/// A RecordView that owns its bytes.
struct Record {
  Name owner;
  RrType type{};
  RrClass rr_class = RrClass::in;
  uint32_t ttl = 0;
  Bytes rdata;

  RecordView view() const { return {owner, type, rr_class, ttl, rdata}; }
  operator RecordView() const { return view(); }
};

inline Record to_record(const RecordView& view) {
  return {Name(view.owner), view.type, view.rr_class, view.ttl, to_bytes(view.rdata)};
}

}  // namespace trihop::wire
