#include "wire/service_parameters.h"

#include <algorithm>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

constexpr std::string_view service_key_names[] = {"mandatory", "alpn",     "no-default-alpn", "port", "ipv4hint",
                                                  "ech",       "ipv6hint", "dohpath",         "ohttp"};

bool is_protocol_list(ByteView value) {
  while (!value.empty() && value[0] != 0 && value[0] < value.size()) {
    value = value.subspan(1 + value[0]);
  }
  return value.empty();
}

bool suits_its_key(const ServiceParameter& parameter) {
  const size_t size = parameter.value.size();
  switch (parameter.key) {
    case ServiceKey::mandatory:
      return size > 0 && size % 2 == 0;
    case ServiceKey::alpn:
      return size > 0 && is_protocol_list(parameter.value);
    case ServiceKey::no_default_alpn:
    case ServiceKey::ohttp:
      return size == 0;
    case ServiceKey::port:
      return size == 2;
    case ServiceKey::ipv4hint:
      return size > 0 && size % 4 == 0;
    case ServiceKey::ipv6hint:
      return size > 0 && size % 16 == 0;
    default:
      return true;
  }
}

/// RFC 9460 7.1.1 and 8.
Result<> check_consistency(const std::vector<ServiceParameter>& parameters) {
  const auto has = [&parameters](ServiceKey key) {
    return std::ranges::binary_search(parameters, key, {}, &ServiceParameter::key);
  };
  if (has(ServiceKey::no_default_alpn) && !has(ServiceKey::alpn)) {
    return failure("no-default-alpn needs an alpn parameter");
  }
  const ByteView mandatory = has(ServiceKey::mandatory) ? parameters[0].value : ByteView();
  ServiceKey previous = ServiceKey::mandatory;
  for (size_t offset = 0; offset < mandatory.size(); offset += 2) {
    const auto key = static_cast<ServiceKey>(load_u16(&mandatory[offset]));
    if (key <= previous || !has(key)) {
      return failure("mandatory lists {}, but may list only the record's other parameters, each once", to_text(key));
    }
    previous = key;
  }
  return {};
}

}  // namespace

std::string to_text(ServiceKey key) {
  const auto code = static_cast<size_t>(key);
  return code < std::size(service_key_names) ? std::string(service_key_names[code]) : fmt::format("key{}", code);
}

std::optional<ServiceKey> parse_service_key(std::string_view text) {
  const auto* const name = std::ranges::find(service_key_names, text);
  if (name != std::end(service_key_names)) {
    return static_cast<ServiceKey>(name - service_key_names);
  }
  const auto code = text.starts_with("key") ? parse_integer<uint16_t>(text.substr(3)) : std::nullopt;
  return code ? std::optional(static_cast<ServiceKey>(*code)) : std::nullopt;
}

Result<std::vector<ServiceParameter>> split_service_parameters(ByteView bytes) {
  std::vector<ServiceParameter> parameters;
  while (!bytes.empty()) {
    if (bytes.size() < 4 || bytes.size() < 4U + load_u16(&bytes[2])) {
      return failure("a service parameter is cut short");
    }
    const ServiceParameter parameter{static_cast<ServiceKey>(load_u16(bytes.data())),
                                     bytes.subspan(4, load_u16(&bytes[2]))};
    if (!parameters.empty() && parameter.key <= parameters.back().key) {
      return failure("the parameter {} is repeated or out of order", to_text(parameter.key));
    }
    if (!suits_its_key(parameter)) {
      return failure("the parameter {} has a missing or unsuitable value", to_text(parameter.key));
    }
    parameters.push_back(parameter);
    bytes = bytes.subspan(4 + parameter.value.size());
  }
  return check_consistency(parameters).map([&parameters] { return std::move(parameters); });
}

}  // namespace trihop::wire
