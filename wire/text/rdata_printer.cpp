#include <arpa/inet.h>
#include <fmt/format.h>

#include "wire/bitmap.h"
#include "wire/text/base_encoding.h"
#include "wire/text/rare_fields.h"
#include "wire/text/rdata_text.h"
#include "wire/text/service_text.h"
#include "wire/text/time_text.h"

namespace trihop::wire {
namespace {

void append_number(std::string& out, uint32_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

/// Starts the next word of a list that began at `start`.
void separate(std::string& out, size_t start) {
  out.append(out.size() > start ? 1 : 0, ' ');
}

void append_strings(std::string& out, ByteView rest) {
  for (const size_t start = out.size(); !rest.empty(); rest = rest.subspan(1 + rest[0])) {
    separate(out, start);
    append_quoted(out, rest.subspan(1, rest[0]));
  }
}

void append_names(std::string& out, ByteView rest) {
  for (const size_t start = out.size(); !rest.empty();) {
    const NameView name = NameView::trusted(rest.data());
    separate(out, start);
    name.append_text(out);
    rest = rest.subspan(name.size());
  }
}

void append_types(std::string& out, size_t start, uint8_t window, ByteView bitmap) {
  for (size_t bit = 0; bit < bitmap.size() * 8; ++bit) {
    if (has_bit(bitmap, bit)) {
      separate(out, start);
      out += to_text(static_cast<RrType>(window << 8 | bit));
    }
  }
}

void append_type_bitmap(std::string& out, ByteView rest) {
  for (const size_t start = out.size(); !rest.empty(); rest = rest.subspan(2 + rest[1])) {
    append_types(out, start, rest[0], rest.subspan(2, rest[1]));
  }
}

/// Returns false if only RFC 3597's form can say it.
bool append_field(std::string& out, Field field, ByteView bytes) {
  switch (field) {
    case Field::compressible_name:
    case Field::folded_name:
    case Field::exact_name:
    case Field::rendezvous_servers:
      append_names(out, bytes);
      return true;
    case Field::u8:
    case Field::algorithm:
    case Field::sync_scheme:
      append_number(out, bytes[0]);
      return true;
    case Field::u16:
    case Field::certificate_type:
      append_number(out, load_u16(bytes.data()));
      return true;
    case Field::u32:
    case Field::duration:
      append_number(out, load_u32(bytes.data()));
      return true;
    case Field::timestamp:
      out += timestamp_text(load_u32(bytes.data()));
      return true;
    case Field::type:
      out += to_text(RrType{load_u16(bytes.data())});
      return true;
    case Field::ipv4:
    case Field::ipv6:
      out += address_text(bytes);
      return true;
    case Field::string:
    case Field::optional_string:
    case Field::strings:
      append_strings(out, bytes);
      return true;
    case Field::tag:
      out += as_text(bytes.subspan(1));
      return true;
    case Field::text:
      append_quoted(out, bytes);
      return true;
    case Field::salt:
      out += bytes.size() == 1 ? "-" : to_hex(bytes.subspan(1));
      return true;
    case Field::hashed_name:
      out += to_base32hex(bytes.subspan(1));
      return true;
    case Field::hex:
      out += to_hex(bytes);
      return true;
    case Field::base64:
    case Field::optional_base64:
      out += to_base64(bytes);
      return !bytes.empty();
    case Field::type_bitmap:
      append_type_bitmap(out, bytes);
      return true;
    case Field::short_type_bitmap:
      append_types(out, out.size(), 0, bytes);
      return true;
    case Field::service_parameters:
      append_service_parameters(out, bytes);
      return true;
    default:
      return append_rare_field(out, field, bytes);
  }
}

}  // namespace

void append_rdata_text(std::string& out, RrType type, ByteView rdata) {
  const size_t start = out.size();
  bool printable = true;
  const bool well_formed = for_each_field(type, rdata, [&](Field field, ByteView bytes) {
    const size_t before = out.size();
    separate(out, start);
    const size_t field_start = out.size();
    printable = printable && append_field(out, field, bytes);
    out.resize(out.size() == field_start ? before : out.size());
  });
  if (!well_formed || !printable) {
    out.resize(start);
    out += fmt::format("\\# {}{}{}", rdata.size(), rdata.empty() ? "" : " ", to_hex(rdata));
  }
}

std::string address_text(ByteView address) {
  if (address.size() == 4) {
    return fmt::format("{}.{}.{}.{}", address[0], address[1], address[2], address[3]);
  }
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET6, address.data(), text.data(), text.size());
}

void append_quoted(std::string& out, ByteView bytes) {
  out += '"';
  for (const uint8_t byte : bytes) {
    append_escaped(out, byte, "\"\\");
  }
  out += '"';
}

}  // namespace trihop::wire
