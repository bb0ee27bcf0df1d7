#include <algorithm>

#include "wire/ascii.h"
#include "wire/message.h"
#include "wire/tsig_mac.h"

namespace trihop::wire {
namespace {

/// Time, fudge and MAC size stand before the MAC; the ID, the error and the size of the other data after it.
constexpr size_t fields_before_mac_size = 10;
constexpr size_t fields_after_mac_size = 6;

/// RFC 8945 5.2.2.1. An error response may have no MAC at all.
bool has_legal_mac_size(const TsigRecord& tsig) {
  const auto algorithm = parse_tsig_algorithm(tsig.algorithm.to_text());
  if (!algorithm || tsig.mac.empty()) {
    return true;
  }
  const size_t full_size = mac_size(*algorithm);
  return tsig.mac.size() <= full_size && tsig.mac.size() >= std::max<size_t>(10, full_size / 2);
}

}  // namespace

std::string to_text(TsigError error) {
  switch (error) {
    case TsigError::none:
      return "NOERROR";
    case TsigError::badsig:
      return "BADSIG (the signature is wrong; do both sides have the same secret?)";
    case TsigError::badkey:
      return "BADKEY (no key has this name and algorithm)";
    case TsigError::badtime:
      return "BADTIME (the two clocks are too far apart)";
    case TsigError::badtrunc:
      return "BADTRUNC (a truncated signature is not accepted)";
  }
  return fmt::format("TSIG error {}", static_cast<uint16_t>(error));
}

Result<TsigRecord> TsigRecord::parse(ByteView packet, size_t tsig_offset) {
  const auto malformed = [] { return failure("the TSIG record is malformed"); };
  TsigRecord tsig{.offset = tsig_offset};
  NameBuffer buffer;
  size_t offset = tsig_offset;
  const auto key_name = offset < header_size ? std::nullopt : read_compressed_name(packet, offset, buffer);
  if (!key_name || packet.size() - offset < record_fields_size) {
    return malformed();
  }
  tsig.key_name = Name(*key_name);
  const uint8_t* fields = &packet[offset];
  ByteView rest = packet.subspan(offset + record_fields_size);
  const auto algorithm = NameView::parse_prefix(rest);
  if (RrType{load_u16(fields)} != RrType::tsig || RrClass{load_u16(fields + 2)} != RrClass::any ||
      load_u32(fields + 4) != 0 || load_u16(fields + 8) != rest.size() || !algorithm ||
      rest.size() < algorithm->size() + fields_before_mac_size) {
    return malformed();
  }
  tsig.algorithm = Name(*algorithm);
  rest = rest.subspan(algorithm->size());
  tsig.time_signed = uint64_t{load_u16(rest.data())} << 32 | load_u32(&rest[2]);
  tsig.fudge = load_u16(&rest[6]);
  const size_t stated_mac_size = load_u16(&rest[8]);
  rest = rest.subspan(fields_before_mac_size);
  if (rest.size() < stated_mac_size + fields_after_mac_size) {
    return malformed();
  }
  tsig.mac = to_bytes(rest.first(stated_mac_size));
  rest = rest.subspan(stated_mac_size);
  tsig.original_id = load_u16(rest.data());
  tsig.error = TsigError{load_u16(&rest[2])};
  tsig.other_data = to_bytes(rest.subspan(fields_after_mac_size));
  if (load_u16(&rest[4]) != tsig.other_data.size() || !has_legal_mac_size(tsig)) {
    return malformed();
  }
  return tsig;
}

size_t TsigRecord::size() const {
  return key_name.size() + record_fields_size + algorithm.size() + fields_before_mac_size + mac.size() +
         fields_after_mac_size + other_data.size();
}

void TsigRecord::append_to(Bytes& message) const {
  append(message, key_name.wire());
  append_u16(message, static_cast<uint16_t>(RrType::tsig));
  append_u16(message, static_cast<uint16_t>(RrClass::any));
  append_u32(message, 0);
  append_u16(message, size() - key_name.size() - record_fields_size);
  append(message, algorithm.wire());
  append_u48(message, time_signed);
  append_u16(message, fudge);
  append_with_size(message, mac);
  append_u16(message, original_id);
  append_u16(message, static_cast<uint16_t>(error));
  append_with_size(message, other_data);
  uint8_t* count = &message[count_offset(Section::additional)];
  store_u16(count, load_u16(count) + 1);
}

}  // namespace trihop::wire
