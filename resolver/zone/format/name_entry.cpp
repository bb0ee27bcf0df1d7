#include "resolver/zone/format/name_entry.h"

namespace trihop::resolver {
namespace {

void begin_entry(wire::Bytes& out, RelativeName name) {
  const size_t start = out.size();
  out.resize(start + NameEntry::header_size + name.size());
  out[start + 4] = name.size();
  std::copy(name.begin(), name.end(), out.data() + start + NameEntry::header_size);
}

}  // namespace

NameEntry NameEntry::blank() {
  static constexpr std::array<uint8_t, header_size> bytes = {header_size};
  return NameEntry(bytes.data());
}

std::optional<NameEntry> NameEntry::parse_prefix(wire::ByteView bytes) {
  if (bytes.size() < header_size) {
    return std::nullopt;
  }
  const NameEntry entry(bytes.data());
  const size_t least_size = header_size + bytes[4] + (entry.is_parent() ? 4 : 0);
  if (entry.stored_size() < least_size || entry.stored_size() > bytes.size() || !is_relative_name(entry.name())) {
    return std::nullopt;
  }
  const bool has_reason_to_exist = entry.is_parent() ? entry.owners_below() > 0 : !entry.rrsets().empty();
  if (!has_reason_to_exist || !are_valid_rrsets(entry.rrsets().bytes())) {
    return std::nullopt;
  }
  return entry;
}

std::vector<wire::RecordView> NameEntry::records(wire::NameView owner) const {
  std::vector<wire::RecordView> all;
  for (const StoredRrset rrset : rrsets()) {
    for (const StoredRecord record : rrset.records()) {
      all.push_back({owner, rrset.type(), wire::RrClass::in, record.ttl(), record.rdata()});
    }
  }
  return all;
}

wire::Result<> append_entry(wire::Bytes& out, RelativeName name, std::vector<wire::RecordView>& records) {
  const size_t start = out.size();
  begin_entry(out, name);
  if (auto appended = append_rrsets(out, records); !appended) {
    return appended;
  }
  const size_t size = out.size() - start;
  // The count of owners below may be added later.
  if (size + 4 > NameEntry::max_size) {
    return wire::failure("has {} KiB of records, and one name can hold at most {} KiB; spread them over several names",
                         (size + 1023) >> 10, NameEntry::max_size >> 10);
  }
  store_little<uint32_t>(&out[start], size);
  return {};
}

wire::Bytes make_entry(RelativeName name, uint32_t owners_below, NameEntry source) {
  wire::Bytes out;
  begin_entry(out, name);
  if (owners_below > 0) {
    append_little(out, owners_below);
  }
  wire::append(out, source.rrsets().bytes());
  store_little<uint32_t>(out.data(), out.size() | (owners_below > 0 ? NameEntry::parent_flag : 0));
  return out;
}

}  // namespace trihop::resolver
