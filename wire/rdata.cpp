#include "wire/rdata.h"

#include <algorithm>

#include "wire/ascii.h"
#include "wire/rdata_layout.h"
#include "wire/record.h"

namespace trihop::wire {
namespace {

/// The bytes that the canonical form puts in lower case. No type has other fields between two such names.
struct FoldedRange {
  FoldedRange(RrType type, ByteView rdata) {
    for_each_field(type, rdata, [&](Field field, ByteView bytes) {
      if (field == Field::compressible_name || field == Field::folded_name) {
        const auto offset = static_cast<size_t>(bytes.data() - rdata.data());
        begin = end == 0 ? offset : begin;
        end = offset + bytes.size();
      }
    });
  }

  uint8_t byte_at(ByteView rdata, size_t offset) const {
    return offset >= begin && offset < end ? to_lower(rdata[offset]) : rdata[offset];
  }

  size_t begin = 0;
  size_t end = 0;
};

/// `sizes` holds the digest size of algorithm 1, 2 and so on; 0 leaves it open.
Result<> check_digest(uint8_t algorithm, ByteView digest, std::initializer_list<size_t> sizes) {
  const size_t expected = algorithm >= 1 && algorithm <= sizes.size() ? sizes.begin()[algorithm - 1] : 0;
  if (expected != 0 && digest.size() != expected) {
    return failure("the digest has {} bytes, but digest type {} needs {}", digest.size(), algorithm, expected);
  }
  return {};
}

/// The rules that tie one field to another. The fields themselves are well formed.
Result<> check_across_fields(RrType type, ByteView rdata) {
  switch (type) {
    case RrType::ds:
    case RrType::cds:
    case RrType::ta:
    case RrType::dlv:
      return check_digest(rdata[3], rdata.subspan(4), {20, 32, 0, 48});
    case RrType::sshfp:
      return check_digest(rdata[1], rdata.subspan(2), {20, 32});
    case RrType::zonemd:
      return check_digest(rdata[5], rdata.subspan(6), {48, 64});
    default:
      return {};
  }
}

}  // namespace

Result<> check_rdata(RrType type, ByteView rdata) {
  if (is_meta_type(type)) {
    return failure("{} exists only in messages, and cannot be stored in a zone", type);
  }
  if (rdata.size() > max_rdata_size) {
    return failure("the record's data has {} bytes; the limit is {}", rdata.size(), max_rdata_size);
  }
  if (!for_each_field(type, rdata, [](Field, ByteView) {})) {
    return failure("the data is not valid for type {}", type);
  }
  return check_across_fields(type, rdata);
}

Bytes canonical_rdata(RrType type, ByteView rdata) {
  const FoldedRange folded(type, rdata);
  Bytes canonical = to_bytes(rdata);
  for (size_t offset = folded.begin; offset < folded.end; ++offset) {
    canonical[offset] = to_lower(canonical[offset]);
  }
  return canonical;
}

std::weak_ordering compare_rdata(RrType type, ByteView left, ByteView right) {
  const FoldedRange left_folded(type, left);
  const FoldedRange right_folded(type, right);
  for (size_t offset = 0; offset < std::min(left.size(), right.size()); ++offset) {
    const auto order = left_folded.byte_at(left, offset) <=> right_folded.byte_at(right, offset);
    if (std::is_neq(order)) {
      return order;
    }
  }
  return left.size() <=> right.size();
}

bool rdata_equal(RrType type, ByteView left, ByteView right) {
  return equal_ignoring_case(as_text(left), as_text(right)) && std::is_eq(compare_rdata(type, left, right));
}

std::optional<NameView> rdata_target(RrType type, ByteView rdata) {
  for (const Field field : rdata_layout(type)) {
    if (is_name(field)) {
      return NameView::parse_prefix(rdata);
    }
    rdata = rdata.subspan(field_size(field, rdata).value_or(rdata.size()));
  }
  return std::nullopt;
}

}  // namespace trihop::wire
