#include "wire/soa.h"

namespace trihop::wire {

std::optional<Soa> Soa::parse(ByteView rdata) {
  const auto primary = NameView::parse_prefix(rdata);
  const auto mailbox = primary ? NameView::parse_prefix(rdata.subspan(primary->size())) : std::nullopt;
  if (!mailbox || rdata.size() != primary->size() + mailbox->size() + 5 * sizeof(uint32_t)) {
    return std::nullopt;
  }
  const uint8_t* numbers = mailbox->data() + mailbox->size();
  const auto number = [numbers](size_t index) { return load_u32(numbers + index * sizeof(uint32_t)); };
  return Soa{*primary, *mailbox, number(0), number(1), number(2), number(3), number(4)};
}

Bytes Soa::to_rdata() const {
  Bytes rdata = to_bytes(primary.wire());
  append(rdata, mailbox.wire());
  for (const uint32_t number : {serial, refresh, retry, expire, minimum}) {
    append_u32(rdata, number);
  }
  return rdata;
}

}  // namespace trihop::wire
