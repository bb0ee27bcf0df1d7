#include "wire/text/service_text.h"

#include <map>

#include "wire/service_parameters.h"
#include "wire/text/base_encoding.h"
#include "wire/text/rdata_text.h"

namespace trihop::wire {
namespace {

/// Splits at commas. A backslash makes the next character an ordinary one.
std::vector<std::string> split_value_list(std::string_view value) {
  std::vector<std::string> items(1);
  for (size_t at = 0; at < value.size(); ++at) {
    if (value[at] == ',') {
      items.emplace_back();
    } else {
      items.back() += value[at] == '\\' && at + 1 < value.size() ? value[++at] : value[at];
    }
  }
  return items;
}

ServiceKey to_service_key(std::string_view text, FieldReader& reader) {
  const auto key = parse_service_key(text);
  if (!key) {
    reader.reject(text, "a service parameter, such as alpn, port or key65280");
  }
  return key.value_or(ServiceKey{});
}

void append_mandatory_keys(std::string_view value, FieldReader& reader) {
  std::vector<ServiceKey> keys;
  for (const std::string& item : split_value_list(value)) {
    keys.push_back(to_service_key(item, reader));
  }
  std::ranges::sort(keys);
  for (const ServiceKey key : keys) {
    append_u16(reader.out(), static_cast<uint16_t>(key));
  }
}

void append_service_value(ServiceKey key, std::string_view value, FieldReader& reader) {
  if (key == ServiceKey::mandatory) {
    append_mandatory_keys(value, reader);
  } else if (key == ServiceKey::alpn) {
    for (const std::string& protocol : split_value_list(value)) {
      append(reader.out(), as_bytes(protocol));
      reader.insert_length(reader.out().size() - protocol.size());
    }
  } else if (key == ServiceKey::ipv4hint || key == ServiceKey::ipv6hint) {
    for (const std::string& address : split_value_list(value)) {
      key == ServiceKey::ipv4hint ? reader.append_ipv4(address) : reader.append_ipv6(address);
    }
  } else if (key == ServiceKey::ech) {
    reader.append_base64(value);
  } else if (key != ServiceKey::port) {
    append(reader.out(), as_bytes(value));
  } else if (const auto port = parse_integer<uint16_t>(value)) {
    append_u16(reader.out(), *port);
  } else {
    reader.reject(value, "a port from 0 to 65535");
  }
}

/// Removes and returns what was appended since `start`.
Bytes take_back(Bytes& out, size_t start) {
  Bytes appended = to_bytes(ByteView(out).subspan(start));
  out.resize(start);
  return appended;
}

std::string protocol_list_text(ByteView value) {
  std::string list;
  for (; !value.empty(); value = value.subspan(1 + value[0])) {
    list += list.empty() ? "" : ",";
    for (const char character : as_text(value.subspan(1, value[0]))) {
      list += character == ',' || character == '\\' ? "\\" : "";
      list += character;
    }
  }
  return list;
}

template <typename ItemText>
void append_comma_list(std::string& out, ByteView value, size_t item_size, ItemText item_text) {
  for (size_t at = 0; at < value.size(); at += item_size) {
    out += at == 0 ? "" : ",";
    out += item_text(value.subspan(at, item_size));
  }
}

/// Every reader of SVCB knows the names of RFC 9460 itself, but not all know later ones.
std::string portable_key_text(ServiceKey key) {
  return key <= ServiceKey::ipv6hint ? to_text(key) : fmt::format("key{}", static_cast<uint16_t>(key));
}

void append_service_value_text(std::string& out, ServiceKey key, ByteView value) {
  switch (key) {
    case ServiceKey::mandatory:
      return append_comma_list(out, value, 2,
                               [](ByteView item) { return portable_key_text(ServiceKey{load_u16(item.data())}); });
    case ServiceKey::alpn:
      return append_quoted(out, as_bytes(protocol_list_text(value)));
    case ServiceKey::ipv4hint:
      return append_comma_list(out, value, 4, address_text);
    case ServiceKey::ipv6hint:
      return append_comma_list(out, value, 16, address_text);
    case ServiceKey::port:
      out += std::to_string(load_u16(value.data()));
      return;
    case ServiceKey::ech:
      out += to_base64(value);
      return;
    default:
      return append_quoted(out, value);
  }
}

}  // namespace

void read_service_parameters(FieldReader& reader) {
  Bytes& out = reader.out();
  const size_t start = out.size();
  std::multimap<ServiceKey, Bytes> parameters;
  while (!reader.at_end()) {
    const std::string_view pair = reader.take("a parameter");
    const std::string_view key_text = pair.substr(0, pair.find('='));
    const ServiceKey key = to_service_key(key_text, reader);
    const bool value_is_quoted = pair.size() == key_text.size() + 1 && !reader.at_end() && reader.peek().quoted;
    reader.append_unescaped(value_is_quoted ? reader.take("a value")
                                            : pair.substr(std::min(pair.size(), key_text.size() + 1)));
    // After a key that is given by its number stands the value's wire form.
    if (!key_text.starts_with("key")) {
      append_service_value(key, as_text(take_back(out, start)), reader);
    }
    parameters.emplace(key, take_back(out, start));
  }
  for (const auto& [key, value] : parameters) {
    append_u16(out, static_cast<uint16_t>(key));
    append_with_size(out, value);
  }
  if (const auto checked = split_service_parameters(ByteView(out).subspan(start)); !checked) {
    reader.fail(checked.error());
  }
}

void append_service_parameters(std::string& out, ByteView bytes) {
  const auto parameters = split_service_parameters(bytes);
  for (const ServiceParameter& parameter : *parameters) {
    out += &parameter == parameters->data() ? "" : " ";
    out += portable_key_text(parameter.key);
    if (!parameter.value.empty()) {
      out += '=';
      append_service_value_text(out, parameter.key, parameter.value);
    }
  }
}

}  // namespace trihop::wire
