#include "wire/record_list.h"

#include <cassert>
#include <cstring>

#include "wire/huge_pages.h"
#include "wire/rdata.h"

namespace trihop::wire {

Result<RecordList> RecordList::from_bytes(Bytes bytes) {
  RecordList list;
  for (ByteView rest = bytes; !rest.empty(); rest = rest.subspan(packed_size(rest.data()))) {
    ++list.count_;
    if (rest.size() < owner_at || rest.size() < packed_size(rest.data())) {
      return failure("the record list is cut short in record {}", list.count_);
    }
    const RecordView record = unpack(rest.data());
    const auto owner = NameView::parse_prefix(record.owner.wire());
    if (!owner || owner->size() != record.owner.size()) {
      return failure("record {} of the list has a malformed owner", list.count_);
    }
    if (const auto checked = check_rdata(record.type, record.rdata); !checked) {
      return failure("record {} of the list, at {}: {}", list.count_, record.owner, checked.error());
    }
  }
  list.bytes_ = std::move(bytes);
  return list;
}

Bytes RecordList::into_bytes() && {
  count_ = 0;
  return std::move(bytes_);
}

void RecordList::reserve_bytes(size_t size) {
  reserve_in_huge_pages(bytes_, size);
}

void RecordList::append(const RecordView& record) {
  assert(record.rdata.size() <= max_rdata_size);
  const size_t offset = bytes_.size();
  bytes_.resize(offset + owner_at + record.owner.size() + record.rdata.size());
  uint8_t* packed = bytes_.data() + offset;
  packed[owner_size_at] = static_cast<uint8_t>(record.owner.size());
  store_u16(packed + rdata_size_at, static_cast<uint16_t>(record.rdata.size()));
  store_u16(packed + type_at, static_cast<uint16_t>(record.type));
  store_u32(packed + ttl_at, record.ttl);
  uint8_t* rdata = std::copy_n(record.owner.data(), record.owner.size(), packed + owner_at);
  std::copy(record.rdata.begin(), record.rdata.end(), rdata);
  ++count_;
}

void RecordList::remove(std::span<const size_t> offsets) {
  if (offsets.empty()) {
    return;
  }
  size_t kept = offsets[0];
  for (size_t index = 0; index < offsets.size(); ++index) {
    const size_t from = offsets[index] + packed_size(bytes_.data() + offsets[index]);
    const size_t to = index + 1 < offsets.size() ? offsets[index + 1] : bytes_.size();
    std::memmove(bytes_.data() + kept, bytes_.data() + from, to - from);
    kept += to - from;
  }
  bytes_.resize(kept);
  count_ -= offsets.size();
}

}  // namespace trihop::wire
