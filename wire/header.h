#pragma once

#include "wire/bytes.h"
#include "wire/types.h"

namespace trihop::wire {

inline constexpr size_t header_size = 12;
inline constexpr size_t max_message_size = 65535;
/// What follows a question's name: type and class.
inline constexpr size_t question_fields_size = 4;
/// What stands between a record's owner and its data: type, class, TTL and data length.
inline constexpr size_t record_fields_size = 10;
/// A compression pointer is this tag plus an offset of at most max_pointer_target (RFC 1035 4.1.4).
inline constexpr uint16_t pointer_tag = 0xc000;
inline constexpr size_t max_pointer_target = 0x3fff;

/// An UPDATE calls these zone, prerequisite, update and additional (RFC 2136 2).
enum class Section : uint8_t { question, answer, authority, additional };

/// Where the header holds the section's count.
constexpr size_t count_offset(Section section) {
  return 4 + 2 * static_cast<size_t>(section);
}

/// The bits of the header's second word.
namespace flag {
inline constexpr uint16_t qr = 0x8000;
inline constexpr uint16_t aa = 0x0400;
inline constexpr uint16_t tc = 0x0200;
inline constexpr uint16_t rd = 0x0100;
inline constexpr uint16_t ra = 0x0080;
inline constexpr uint16_t ad = 0x0020;
inline constexpr uint16_t cd = 0x0010;
}  // namespace flag

/// A message's header, less the counts.
struct Header {
  uint16_t id = 0;
  bool qr = false;
  Opcode opcode = Opcode::query;
  bool aa = false;
  bool tc = false;
  bool rd = false;
  bool ra = false;
  bool ad = false;
  bool cd = false;
  /// load and store handle its low four bits; Message and MessageWriter keep the rest in the OPT record.
  Rcode rcode = Rcode::noerror;

  static Header load(const uint8_t* message) {
    const uint16_t flags = load_u16(message + 2);
    return {.id = load_u16(message),
            .qr = (flags & flag::qr) != 0,
            .opcode = static_cast<Opcode>(flags >> 11 & 15),
            .aa = (flags & flag::aa) != 0,
            .tc = (flags & flag::tc) != 0,
            .rd = (flags & flag::rd) != 0,
            .ra = (flags & flag::ra) != 0,
            .ad = (flags & flag::ad) != 0,
            .cd = (flags & flag::cd) != 0,
            .rcode = static_cast<Rcode>(flags & 15)};
  }

  void store(uint8_t* message) const {
    store_u16(message, id);
    store_u16(message + 2, qr * flag::qr | static_cast<int>(opcode) << 11 | aa * flag::aa | tc * flag::tc |
                               rd * flag::rd | ra * flag::ra | ad * flag::ad | cd * flag::cd |
                               (static_cast<int>(rcode) & 15));
  }

  /// The header that answers this one.
  Header response(Rcode code = Rcode::noerror) const {
    const bool is_query = opcode == Opcode::query;
    return {.id = id, .qr = true, .opcode = opcode, .rd = rd && is_query, .cd = cd && is_query, .rcode = code};
  }

  bool operator==(const Header&) const = default;
};

}  // namespace trihop::wire
