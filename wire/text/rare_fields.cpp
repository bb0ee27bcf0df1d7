#include "wire/text/rare_fields.h"

#include <ldns/ldns.h>
#include <netdb.h>

#include <memory>

#include "wire/bitmap.h"
#include "wire/text/base_encoding.h"
#include "wire/text/rdata_text.h"

namespace trihop::wire {
namespace {

using LdnsField = std::unique_ptr<ldns_rdf, void (*)(ldns_rdf*)>;

bool print_through_ldns(std::string& out, ldns_rdf_type type, ByteView bytes) {
  const LdnsField field(ldns_rdf_new_frm_data(type, bytes.size(), bytes.data()), ldns_rdf_deep_free);
  const std::unique_ptr<char, void (*)(void*)> text(ldns_rdf2str(field.get()), std::free);
  out += text ? text.get() : "";
  return text != nullptr;
}

template <typename Integer>
Integer take_number_or_mnemonic(FieldReader& reader, ldns_lookup_table* mnemonics) {
  const auto* found =
      reader.at_end() ? nullptr : ldns_lookup_by_name(mnemonics, std::string(reader.peek().text).c_str());
  if (found == nullptr) {
    return reader.take_number<Integer>();
  }
  reader.take("a mnemonic");
  return found->id;
}

uint16_t take_port(FieldReader& reader, uint8_t protocol) {
  if (reader.peek().text.empty() || is_digit(reader.peek().text[0])) {
    return reader.take_number<uint16_t>();
  }
  std::string name(reader.take("a service"));
  std::ranges::transform(name, name.begin(), to_lower);
  servent service{};
  servent* found = nullptr;
  std::array<char, 1024> strings;
  getservbyname_r(name.c_str(), protocol == IPPROTO_UDP ? "udp" : "tcp", &service, strings.data(), strings.size(),
                  &found);
  if (found == nullptr) {
    reader.reject(name, "a port number or a service in /etc/services");
  }
  return ntohs(service.s_port);
}

std::string without_dots(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '.');
  return digits;
}

void read_gateway(uint8_t kind, FieldReader& reader) {
  if (kind == 1) {
    reader.read_ipv4();
  } else if (kind == 2) {
    reader.read_ipv6();
  } else if (kind == 3) {
    reader.read_name();
  } else if (const std::string_view text = reader.take("the gateway"); text != ".") {
    reader.reject(text, "'.', which is the only gateway of type 0");
  }
}

void append_gateway(std::string& out, uint8_t kind, ByteView gateway) {
  if (kind == 0) {
    out += '.';
  } else if (kind == 3) {
    NameView::trusted(gateway).append_text(out);
  } else {
    out += address_text(gateway);
  }
}

void append_ports(std::string& out, ByteView bitmap) {
  for (size_t port = 0; port < bitmap.size() * 8; ++port) {
    out += has_bit(bitmap, port) ? fmt::format(" {}", port) : "";
  }
}

bool append_address_prefixes(std::string& out, ByteView rest) {
  while (!rest.empty()) {
    const uint16_t family = load_u16(rest.data());
    if (family != 1 && family != 2) {
      return false;
    }
    const size_t size = 4 + (rest[3] & 0x7f);
    Bytes address = to_bytes(rest.subspan(4, size - 4));
    address.resize(family == 1 ? 4 : 16);
    out += fmt::format("{}{}:{}/{}", rest[3] >= 0x80 ? "!" : "", family, address_text(address), rest[2]);
    rest = rest.subspan(size);
    out += rest.empty() ? "" : " ";
  }
  return true;
}

}  // namespace

void read_algorithm(FieldReader& reader) {
  reader.out().push_back(take_number_or_mnemonic<uint8_t>(reader, ldns_algorithms));
}

void read_certificate_type(FieldReader& reader) {
  append_u16(reader.out(), take_number_or_mnemonic<uint16_t>(reader, ldns_cert_algorithms));
}

void read_sync_scheme(FieldReader& reader) {
  ldns_lookup_table schemes[] = {{1, "NOTIFY"}, {0, nullptr}};
  reader.out().push_back(take_number_or_mnemonic<uint8_t>(reader, schemes));
}

void read_eui(FieldReader& reader, size_t size) {
  const std::string_view text = reader.take("an address");
  bool valid = text.size() == 3 * size - 1;
  for (size_t at = 0; valid && at < text.size(); at += 3) {
    const auto byte = parse_integer<uint8_t>(text.substr(at, 2), 16);
    valid = byte && (at == 0 || text[at - 1] == '-');
    reader.out().push_back(byte.value_or(0));
  }
  if (!valid) {
    reader.reject(text, fmt::format("{} pairs of hexadecimal digits joined by hyphens", size));
  }
}

void read_ilnp64(FieldReader& reader) {
  const std::string_view text = reader.take("an identifier");
  bool valid = std::ranges::count(text, ':') == 3;
  for (size_t at = 0; valid && at <= text.size();) {
    const std::string_view digits = text.substr(at, text.find(':', at) - at);
    const auto group = parse_integer<uint16_t>(digits, 16);
    valid = group.has_value();
    append_u16(reader.out(), group.value_or(0));
    at += digits.size() + 1;
  }
  if (!valid) {
    reader.reject(text, "an identifier like 0014:4fff:ff20:ee64");
  }
}

void read_services(FieldReader& reader) {
  ldns_lookup_table protocols[] = {{IPPROTO_TCP, "tcp"}, {IPPROTO_UDP, "udp"}, {0, nullptr}};
  const auto protocol = take_number_or_mnemonic<uint8_t>(reader, protocols);
  reader.out().push_back(protocol);
  const size_t start = reader.out().size();
  while (!reader.at_end()) {
    set_bit(reader.out(), start, take_port(reader, protocol));
  }
}

void read_address_prefixes(FieldReader& reader) {
  Bytes& out = reader.out();
  while (!reader.at_end()) {
    const std::string_view item = reader.take("a prefix");
    const bool negated = item.starts_with('!');
    const std::string_view prefix = item.substr(negated ? 1 : 0);
    const size_t slash = prefix.find('/');
    const bool is_ipv4 = prefix.starts_with("1:");
    const auto bits = parse_integer<uint8_t>(prefix.substr(slash + 1));
    if ((!is_ipv4 && !prefix.starts_with("2:")) || !bits || *bits > (is_ipv4 ? 32 : 128)) {
      reader.reject(item, "a prefix like 1:192.0.2.0/24 or !2:2001:db8::/32");
      return;
    }
    out.insert(out.end(), {0, static_cast<uint8_t>(is_ipv4 ? 1 : 2), *bits, 0});
    const size_t start = out.size();
    is_ipv4 ? reader.append_ipv4(prefix.substr(2, slash - 2)) : reader.append_ipv6(prefix.substr(2, slash - 2));
    while (out.size() > start && out.back() == 0) {
      out.pop_back();
    }
    out[start - 1] = (negated ? 0x80 : 0) | (out.size() - start);
  }
}

void read_nsap(FieldReader& reader) {
  const std::string_view text = reader.take("an address");
  if (starts_with_ignoring_case(text, "0x")) {
    reader.append_hex(without_dots(text.substr(2)));
  } else {
    reader.reject(text, "an NSAP address, which starts with 0x");
  }
}

void read_atm_address(FieldReader& reader) {
  const std::string address = without_dots(reader.take("an address"));
  const bool is_e164 = address.starts_with('+') && std::all_of(address.begin() + 1, address.end(), is_digit);
  reader.out().push_back(is_e164 ? 1 : 0);
  if (is_e164) {
    append(reader.out(), as_bytes(address).subspan(1));
  } else {
    reader.append_hex(address);
  }
}

void read_ipsec_gateway(FieldReader& reader) {
  const auto kind = reader.take_number<uint8_t>(3);
  reader.out().push_back(kind);
  reader.out().push_back(reader.take_number<uint8_t>());
  read_gateway(kind, reader);
}

void read_amt_relay(FieldReader& reader) {
  const auto discovery_optional = reader.take_number<uint8_t>(1);
  const auto kind = reader.take_number<uint8_t>(3);
  reader.out().push_back(discovery_optional << 7 | kind);
  read_gateway(kind, reader);
}

void read_host_identity(FieldReader& reader) {
  Bytes& out = reader.out();
  const size_t start = out.size();
  out.insert(out.end(), {0, reader.take_number<uint8_t>(), 0, 0});
  const size_t tag_size = reader.append_hex(reader.take("the host identity tag"));
  const size_t key_size = reader.append_base64(reader.take("the public key"));
  if (tag_size > UINT8_MAX) {
    reader.fail("the host identity tag is longer than 255 bytes");
  }
  out[start] = tag_size;
  store_u16(&out[start + 2], key_size);
}

bool append_rare_field(std::string& out, Field field, ByteView bytes) {
  switch (field) {
    case Field::eui48:
      return print_through_ldns(out, LDNS_RDF_TYPE_EUI48, bytes);
    case Field::eui64:
      return print_through_ldns(out, LDNS_RDF_TYPE_EUI64, bytes);
    case Field::ilnp64:
      return print_through_ldns(out, LDNS_RDF_TYPE_ILNP64, bytes);
    case Field::location:
      return print_through_ldns(out, LDNS_RDF_TYPE_LOC, bytes);
    case Field::address_prefixes:
      return append_address_prefixes(out, bytes);
    case Field::services:
      out += std::to_string(bytes[0]);
      append_ports(out, bytes.subspan(1));
      return true;
    case Field::nsap:
      out += "0x" + to_hex(bytes);
      return true;
    case Field::atm_address:
      out += bytes[0] == 0 ? to_hex(bytes.subspan(1)) : "+" + std::string(as_text(bytes.subspan(1)));
      return bytes[0] == 0 || (bytes[0] == 1 && std::ranges::all_of(as_text(bytes.subspan(1)), is_digit));
    case Field::ipsec_gateway:
      out += fmt::format("{} {} ", bytes[0], bytes[1]);
      append_gateway(out, bytes[0], bytes.subspan(2));
      return true;
    case Field::amt_relay:
      out += fmt::format("{} {} ", bytes[0] >> 7, bytes[0] & 0x7f);
      append_gateway(out, bytes[0] & 0x7f, bytes.subspan(1));
      return true;
    case Field::host_identity:
      out +=
          fmt::format("{} {} {}", bytes[1], to_hex(bytes.subspan(4, bytes[0])), to_base64(bytes.subspan(4 + bytes[0])));
      return true;
    default:
      return false;
  }
}

}  // namespace trihop::wire
