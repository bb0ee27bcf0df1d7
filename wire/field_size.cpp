#include <algorithm>

#include "wire/ascii.h"
#include "wire/name.h"
#include "wire/rdata_layout.h"
#include "wire/service_parameters.h"

namespace trihop::wire {
namespace {

using FieldSize = std::optional<size_t>;

FieldSize fixed_size(size_t size, ByteView rest) {
  return size <= rest.size() ? FieldSize(size) : std::nullopt;
}

FieldSize all_if(bool valid, ByteView rest) {
  return valid ? FieldSize(rest.size()) : std::nullopt;
}

FieldSize name_size(ByteView rest) {
  const auto name = NameView::parse_prefix(rest);
  return name ? FieldSize(name->size()) : std::nullopt;
}

FieldSize string_size(ByteView rest) {
  return rest.empty() ? std::nullopt : fixed_size(1 + rest[0], rest);
}

/// All of `rest`, if it is a sequence of well-formed items.
FieldSize repeated(FieldSize (*item_size)(ByteView), ByteView rest) {
  for (ByteView items = rest; !items.empty();) {
    const FieldSize size = item_size(items);
    if (!size) {
      return std::nullopt;
    }
    items = items.subspan(*size);
  }
  return rest.size();
}

/// RFC 8659 4.1.
FieldSize tag_size(ByteView rest) {
  const FieldSize size = string_size(rest);
  const auto is_alphanumeric = [](uint8_t byte) {
    return is_digit(byte) || (to_lower(byte) >= 'a' && to_lower(byte) <= 'z');
  };
  return size && *size > 1 && std::all_of(rest.data() + 1, rest.data() + *size, is_alphanumeric) ? size : std::nullopt;
}

/// RFC 4034 4.1.2: ascending windows of 1 to 32 bytes, none with a trailing zero.
bool is_type_bitmap(ByteView rest) {
  for (int previous_window = -1; !rest.empty(); rest = rest.subspan(2 + rest[1])) {
    if (rest.size() < 3 || rest[0] <= previous_window || rest[1] == 0 || rest[1] > 32 || rest.size() < 2U + rest[1] ||
        rest[1 + rest[1]] == 0) {
      return false;
    }
    previous_window = rest[0];
  }
  return true;
}

/// RFC 3123 4.
FieldSize address_prefix_size(ByteView rest) {
  if (rest.size() < 4) {
    return std::nullopt;
  }
  const uint16_t family = load_u16(rest.data());
  const size_t address_size = rest[3] & 0x7f;
  const size_t most_bits = family == 1 ? 32 : family == 2 ? 128 : 0x7f * 8;
  const FieldSize size = fixed_size(4 + address_size, rest);
  const bool valid =
      size && rest[2] <= most_bits && address_size * 8 <= most_bits && (address_size == 0 || rest[*size - 1] != 0);
  return valid ? size : std::nullopt;
}

/// IPSECKEY (RFC 4025 2.3) and AMTRELAY (RFC 8777 4.2.3) number the kinds of gateway alike.
FieldSize gateway_size(uint8_t kind, size_t header_size, ByteView rest) {
  constexpr size_t address_sizes[] = {0, 4, 16};
  if (kind < std::size(address_sizes)) {
    return fixed_size(header_size + address_sizes[kind], rest);
  }
  const FieldSize size = kind == 3 ? name_size(rest.subspan(header_size)) : std::nullopt;
  return size ? FieldSize(header_size + *size) : std::nullopt;
}

/// RFC 8005 5.
FieldSize host_identity_size(ByteView rest) {
  if (rest.size() < 4 || rest[0] == 0 || load_u16(&rest[2]) == 0) {
    return std::nullopt;
  }
  return fixed_size(4 + rest[0] + load_u16(&rest[2]), rest);
}

/// RFC 1876 2.
bool is_location(ByteView rest) {
  const auto is_precision = [](uint8_t byte) { return byte == 0 || (byte >= 0x10 && byte < 0xa0 && (byte & 15) <= 9); };
  const auto within = [](const uint8_t* angle, int64_t degrees) {
    return std::abs(int64_t{load_u32(angle)} - 0x80000000) <= degrees * 3'600'000;
  };
  return rest.size() == 16 && rest[0] == 0 && std::all_of(&rest[1], &rest[4], is_precision) && within(&rest[4], 90) &&
         within(&rest[8], 180);
}

}  // namespace

std::optional<size_t> field_size(Field field, ByteView rest) {
  switch (field) {
    case Field::compressible_name:
    case Field::folded_name:
    case Field::exact_name:
      return name_size(rest);
    case Field::u8:
    case Field::algorithm:
    case Field::sync_scheme:
      return fixed_size(1, rest);
    case Field::u16:
    case Field::type:
    case Field::certificate_type:
      return fixed_size(2, rest);
    case Field::u32:
    case Field::duration:
    case Field::timestamp:
    case Field::ipv4:
      return fixed_size(4, rest);
    case Field::eui48:
      return fixed_size(6, rest);
    case Field::eui64:
    case Field::ilnp64:
      return fixed_size(8, rest);
    case Field::ipv6:
      return fixed_size(16, rest);
    case Field::location:
      return all_if(is_location(rest), rest);
    case Field::string:
    case Field::salt:
      return string_size(rest);
    case Field::tag:
      return tag_size(rest);
    case Field::hashed_name:
      return rest.empty() || rest[0] == 0 ? std::nullopt : string_size(rest);
    case Field::ipsec_gateway:
      return rest.size() < 2 ? std::nullopt : gateway_size(rest[0], 2, rest);
    case Field::amt_relay:
      return rest.empty() ? std::nullopt : gateway_size(rest[0] & 0x7f, 1, rest);
    case Field::host_identity:
      return host_identity_size(rest);
    case Field::optional_string:
      return rest.empty() ? 0 : string_size(rest);
    case Field::strings:
      return rest.empty() ? std::nullopt : repeated(string_size, rest);
    case Field::hex:
    case Field::base64:
    case Field::nsap:
      return all_if(!rest.empty(), rest);
    case Field::atm_address:
      return all_if(rest.size() > 1, rest);
    case Field::type_bitmap:
      return all_if(is_type_bitmap(rest), rest);
    case Field::short_type_bitmap:
      return all_if(rest.empty() || (rest.size() <= 16 && rest[0] < 0x80 && rest.back() != 0), rest);
    case Field::services:
      return all_if(rest.size() == 1 || (!rest.empty() && rest.size() <= 1 + 65536 / 8 && rest.back() != 0), rest);
    case Field::address_prefixes:
      return repeated(address_prefix_size, rest);
    case Field::rendezvous_servers:
      return repeated(name_size, rest);
    case Field::service_parameters:
      return all_if(split_service_parameters(rest).has_value(), rest);
    case Field::text:
    case Field::optional_base64:
    case Field::opaque:
      return rest.size();
  }
  return std::nullopt;
}

}  // namespace trihop::wire
