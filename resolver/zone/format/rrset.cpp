#include "resolver/zone/format/rrset.h"

#include "wire/rdata.h"
#include "wire/rdata_layout.h"

namespace trihop::resolver {
namespace {

wire::RrType subject_of(const wire::RecordView& record) {
  return record.type == wire::RrType::rrsig ? wire::type_covered(record.rdata) : record.type;
}

/// Equal for the records of one StoredRrset.
uint32_t rrset_rank(const wire::RecordView& record) {
  return static_cast<uint32_t>(subject_of(record)) << 1 | static_cast<uint32_t>(record.type == wire::RrType::rrsig);
}

/// Looser than wire::check_rdata, whose rules may tighten without making stored blocks unreadable.
bool is_storable(const wire::RecordView& record) {
  return !wire::is_meta_type(record.type) && record.rdata.size() <= wire::max_rdata_size &&
         wire::for_each_field(record.type, record.rdata, [](wire::Field, wire::ByteView) {});
}

void append_rrset(wire::Bytes& out, std::span<const wire::RecordView> records) {
  size_t size = StoredRrset::header_size;
  for (const wire::RecordView& record : records) {
    size += StoredRecord::header_size + record.rdata.size();
  }
  out.resize(out.size() + size);
  uint8_t* at = out.data() + out.size() - size;
  store_little(at, subject_of(records[0]));
  store_little<uint32_t>(at + 2, size | (records[0].type == wire::RrType::rrsig ? StoredRrset::signatures_flag : 0));
  at += StoredRrset::header_size;
  for (const wire::RecordView& record : records) {
    wire::store_u32(at, record.ttl);
    wire::store_u16(at + 4, record.rdata.size());
    at = std::copy(record.rdata.begin(), record.rdata.end(), at + StoredRecord::header_size);
  }
}

/// `previous` is the record before the RRset, if there is one, and becomes its last.
bool is_valid_rrset(StoredRrset rrset, std::optional<wire::RecordView>& previous) {
  bool first = true;
  for (wire::ByteView rest = rrset.records().bytes(); !rest.empty(); first = false) {
    const StoredRecord stored(rest.data());
    if (rest.size() < StoredRecord::header_size || rest.size() - StoredRecord::header_size < wire::load_u16(&rest[4])) {
      return false;
    }
    const wire::RecordView record{.type = rrset.type(), .rdata = stored.rdata()};
    const bool in_order = first ? !previous || rrset_rank(*previous) < rrset_rank(record)
                                : std::is_lt(wire::compare_rdata(record.type, previous->rdata, record.rdata));
    if (!in_order || !is_storable(record) || subject_of(record) != rrset.subject() ||
        (record.type == wire::RrType::rrsig) != rrset.is_signatures()) {
      return false;
    }
    previous = record;
    rest = rest.subspan(stored.stored_size());
  }
  return true;
}

}  // namespace

bool stored_before(const wire::RecordView& left, const wire::RecordView& right) {
  if (rrset_rank(left) != rrset_rank(right)) {
    return rrset_rank(left) < rrset_rank(right);
  }
  if (const auto order = wire::compare_rdata(left.type, left.rdata, right.rdata); std::is_neq(order)) {
    return std::is_lt(order);
  }
  return std::pair(left.ttl, wire::as_text(left.rdata)) < std::pair(right.ttl, wire::as_text(right.rdata));
}

wire::Result<> append_rrsets(wire::Bytes& out, std::vector<wire::RecordView>& records) {
  for (const wire::RecordView& record : records) {
    if (!is_storable(record)) {
      return wire::failure("has a record that is not valid for type {}", record.type);
    }
  }
  if (records.size() > 1) {
    std::sort(records.begin(), records.end(), stored_before);
    const auto same = [](const wire::RecordView& left, const wire::RecordView& right) {
      return left.type == right.type && wire::rdata_equal(left.type, left.rdata, right.rdata);
    };
    records.erase(std::unique(records.begin(), records.end(), same), records.end());
  }
  for (auto first = records.begin(); first != records.end();) {
    const auto last = std::find_if(first + 1, records.end(), [&first](const wire::RecordView& record) {
      return rrset_rank(record) != rrset_rank(*first);
    });
    append_rrset(out, {first, last});
    first = last;
  }
  return {};
}

bool are_valid_rrsets(wire::ByteView bytes) {
  std::optional<wire::RecordView> previous;
  while (bytes.size() >= StoredRrset::header_size) {
    const StoredRrset rrset(bytes.data());
    if (rrset.stored_size() <= StoredRrset::header_size || rrset.stored_size() > bytes.size() ||
        !is_valid_rrset(rrset, previous)) {
      return false;
    }
    bytes = bytes.subspan(rrset.stored_size());
  }
  return bytes.empty();
}

}  // namespace trihop::resolver
