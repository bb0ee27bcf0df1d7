#include "wire/bitmap.h"
#include "wire/rdata.h"
#include "wire/record.h"
#include "wire/text/rare_fields.h"
#include "wire/text/rdata_text.h"
#include "wire/text/service_text.h"
#include "wire/text/time_text.h"
#include "wire/text/unicode_name.h"

namespace trihop::wire {
namespace {

void append_seconds(const Result<uint32_t>& seconds, FieldReader& reader) {
  if (seconds) {
    append_u32(reader.out(), *seconds);
  } else {
    reader.fail(seconds.error());
  }
}

/// Hosting providers show a long DKIM key as one string, so one of more than 255 bytes is split rather than refused.
void read_strings(FieldReader& reader) {
  Bytes& out = reader.out();
  do {
    if (!reader.at_end() && !reader.peek().quoted && reader.peek().text.starts_with("\u201c")) {
      reader.warn("a typographic quote does not quote a string, and becomes part of the text; use \"");
    }
    size_t start = out.size();
    reader.append_unescaped(reader.take("a string"));
    // Text that no record can hold is left as it is, for the size check to refuse.
    for (; out.size() - start > UINT8_MAX && out.size() <= 2 * max_rdata_size; start += 1 + UINT8_MAX) {
      out.insert(out.begin() + start, UINT8_MAX);
    }
    out.insert(out.begin() + start, static_cast<uint8_t>(out.size() - start));
  } while (!reader.at_end());
}

void read_salt(FieldReader& reader) {
  const std::string_view text = reader.take("the salt");
  const size_t size = text == "-" ? 0 : reader.append_hex(text);
  reader.insert_length(reader.out().size() - size);
}

void read_hashed_name(FieldReader& reader) {
  const size_t size = reader.append_base32hex(reader.take("the next hashed name"));
  reader.insert_length(reader.out().size() - size);
}

/// The words from here on, of which there must be one.
std::string take_required_rest(FieldReader& reader, std::string_view what) {
  const std::string first(reader.take(what));
  return first + reader.take_rest();
}

void read_type_bitmap(FieldReader& reader) {
  std::vector<uint16_t> codes;
  while (!reader.at_end()) {
    codes.push_back(static_cast<uint16_t>(reader.take_type()));
  }
  std::ranges::sort(codes);
  Bytes& out = reader.out();
  for (size_t index = 0; index < codes.size();) {
    const uint8_t window = codes[index] >> 8;
    out.push_back(window);
    const size_t start = out.size();
    for (; index < codes.size() && codes[index] >> 8 == window; ++index) {
      set_bit(out, start, codes[index] & 0xff);
    }
    reader.insert_length(start);
  }
}

void read_short_type_bitmap(FieldReader& reader) {
  const size_t start = reader.out().size();
  while (!reader.at_end()) {
    set_bit(reader.out(), start, static_cast<uint16_t>(reader.take_type()));
  }
}

void read_optional_base64(FieldReader& reader) {
  const std::string text = reader.take_rest();
  reader.append_base64(text == "-" ? "" : text);
}

void read_names(FieldReader& reader) {
  while (!reader.at_end()) {
    reader.read_name();
  }
}

void read_field(Field field, FieldReader& reader) {
  switch (field) {
    case Field::compressible_name:
    case Field::folded_name:
    case Field::exact_name:
      return reader.read_name();
    case Field::u8:
      return reader.out().push_back(reader.take_number<uint8_t>());
    case Field::u16:
      return append_u16(reader.out(), reader.take_number<uint16_t>());
    case Field::u32:
      return append_u32(reader.out(), reader.take_number<uint32_t>());
    case Field::duration:
      return append_seconds(parse_duration(reader.take("a time span")), reader);
    case Field::timestamp:
      return append_seconds(parse_timestamp(reader.take("a time")), reader);
    case Field::type:
      return append_u16(reader.out(), static_cast<uint16_t>(reader.take_type()));
    case Field::algorithm:
      return read_algorithm(reader);
    case Field::certificate_type:
      return read_certificate_type(reader);
    case Field::sync_scheme:
      return read_sync_scheme(reader);
    case Field::ipv4:
      return reader.read_ipv4();
    case Field::ipv6:
      return reader.read_ipv6();
    case Field::eui48:
      return read_eui(reader, 6);
    case Field::eui64:
      return read_eui(reader, 8);
    case Field::ilnp64:
      return read_ilnp64(reader);
    case Field::location:
      return read_location(reader);
    case Field::string:
    case Field::tag:
      return reader.read_string();
    case Field::salt:
      return read_salt(reader);
    case Field::hashed_name:
      return read_hashed_name(reader);
    case Field::ipsec_gateway:
      return read_ipsec_gateway(reader);
    case Field::host_identity:
      return read_host_identity(reader);
    case Field::optional_string:
      return reader.at_end() ? void() : reader.read_string();
    case Field::strings:
      return read_strings(reader);
    case Field::text:
      return reader.append_unescaped(reader.take("the value"));
    case Field::hex:
      reader.append_hex(take_required_rest(reader, "hexadecimal data"));
      return;
    case Field::base64:
      reader.append_base64(take_required_rest(reader, "base64 data"));
      return;
    case Field::optional_base64:
      return read_optional_base64(reader);
    case Field::type_bitmap:
      return read_type_bitmap(reader);
    case Field::short_type_bitmap:
      return read_short_type_bitmap(reader);
    case Field::services:
      return read_services(reader);
    case Field::address_prefixes:
      return read_address_prefixes(reader);
    case Field::nsap:
      return read_nsap(reader);
    case Field::atm_address:
      return read_atm_address(reader);
    case Field::amt_relay:
      return read_amt_relay(reader);
    case Field::rendezvous_servers:
      return read_names(reader);
    case Field::service_parameters:
      return read_service_parameters(reader);
    case Field::opaque:
      return reader.fail("this type's data must be written as \\# LENGTH HEX (RFC 3597)");
  }
}

/// RFC 3597 5.
void read_generic_form(FieldReader& reader) {
  reader.take("\\#");
  const size_t stated_size = reader.take_number<uint16_t>();
  if (const size_t size = reader.append_hex(reader.take_rest()); size != stated_size) {
    reader.fail(fmt::format("\\# announces {} bytes, but {} follow", stated_size, size));
  }
}

}  // namespace

Result<> parse_rdata_tokens(RrType type, Tokens tokens, NameView origin, Bytes& rdata,
                            std::vector<std::string>& warnings) {
  rdata.clear();
  if (is_meta_type(type)) {
    return check_rdata(type, rdata);
  }
  FieldReader reader(tokens, origin, rdata, warnings);
  if (!tokens.empty() && !tokens[0].quoted && tokens[0].text == "\\#") {
    read_generic_form(reader);
  } else {
    for (const Field field : rdata_layout(type)) {
      read_field(field, reader);
    }
  }
  if (!reader.at_end()) {
    reader.fail(
        fmt::format("{} follows the end of the data; each record takes a line of its own, and a comment starts with ;",
                    quoted(reader.peek().text)));
  }
  if (!reader.error().empty()) {
    return failure("{} record: {}", type, reader.error());
  }
  return check_rdata(type, rdata);
}

Result<NameView> parse_name_token(std::string_view text, NameView origin, NameBuffer& buffer,
                                  std::vector<std::string>& warnings) {
  if (is_ascii(text)) {
    return parse_name(text, origin, buffer);
  }
  return to_ascii_name(text).and_then([&](const std::string& ascii) {
    warnings.push_back(
        fmt::format("a Unicode name is stored as {}; write that form, which other servers need", quoted(ascii)));
    return parse_name(ascii, origin, buffer);
  });
}

}  // namespace trihop::wire
