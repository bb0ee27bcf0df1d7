#include "resolver/admin/operations/arguments.h"

#include <fmt/format.h>

#include "resolver/admin/zone_names.h"
#include "wire/ascii.h"

namespace trihop::resolver::admin {

std::string Arguments::text(const char* key) {
  return to_string(key, any(key));
}

wire::Name Arguments::name(const char* key) {
  return checked(key, wire::parse_unicode_name(text(key)));
}

std::optional<std::string> Arguments::optional_text(const char* key) {
  return has(key) ? std::optional(text(key)) : std::nullopt;
}

wire::Name Arguments::name_in(const char* key, wire::NameView zone) {
  wire::Name name = checked(key, parse_name_in(zone, text(key)));
  if (!name.is_subdomain_of(zone)) {
    refuse(key, fmt::format("{} lies outside the zone {}", name, zone));
  }
  return name;
}

bool Arguments::flag(const char* key) {
  const Json& value = any(key);
  if (!value.is_null() && !value.is_boolean()) {
    refuse(key, "it must be true or false");
  }
  return value.is_boolean() && value.get<bool>();
}

std::optional<std::uint64_t> Arguments::optional_number(const char* key) {
  const Json& value = any(key);
  if (value.is_number_unsigned()) {
    return value.get<std::uint64_t>();
  }
  if (!value.is_null()) {
    refuse(key, "it must be a whole number");
  }
  return std::nullopt;
}

std::optional<std::uint64_t> Arguments::count(const char* key, std::uint64_t most) {
  const std::optional<std::uint64_t> number = optional_number(key);
  if (number && (*number == 0 || *number > most)) {
    refuse(key, fmt::format("it must be from 1 to {}", most));
  }
  return number;
}

const Json& Arguments::list(const char* key) {
  static const Json empty = Json::array();
  const Json& value = any(key);
  if (!value.is_null() && !value.is_array()) {
    refuse(key, "it must be a list");
  }
  return value.is_array() ? value : empty;
}

std::vector<wire::Name> Arguments::names(const char* key) {
  return parse_each(key, [](std::string_view text) { return wire::parse_unicode_name(text); });
}

const Json& Arguments::any(const char* key) const {
  static const Json absent;
  const auto member = object_.find(key);
  return member == object_.end() ? absent : *member;
}

void Arguments::allow_only(std::initializer_list<std::string_view> keys) {
  if (!object_.is_object()) {
    return;
  }
  for (const auto& member : object_.items()) {
    if (ok() && std::count(keys.begin(), keys.end(), member.key()) == 0) {
      fault_ = fmt::format("{} is not one of: {}", wire::quoted(member.key()), fmt::join(keys, ", "));
    }
  }
}

void Arguments::refuse(const char* key, std::string_view why) {
  if (ok()) {
    fault_ = fmt::format("'{}' is wrong: {}", key, why);
  }
}

std::string Arguments::to_string(const char* key, const Json& value) {
  if (!value.is_string()) {
    refuse(key, value.is_null() ? "it is missing" : "it must be text");
    return "";
  }
  return value.get<std::string>();
}

bool matches_search(std::string_view text, std::string_view sought) {
  const auto is_alike = [](char left, char right) { return wire::to_lower(left) == wire::to_lower(right); };
  return sought.empty() || std::search(text.begin(), text.end(), sought.begin(), sought.end(), is_alike) != text.end();
}

Json names_json(const std::vector<wire::Name>& names) {
  return array_of(names, [](const wire::Name& name) { return name.to_text(); });
}

Json address_json(const dht::Address& address) {
  return address ? Json(dht::to_string(address)) : Json();
}

}  // namespace trihop::resolver::admin
