#include "resolver/admin/operations/parts/json_reader.h"

#include "resolver/admin/declaration/arguments.h"
#include "wire/text/unicode_name.h"

namespace trihop::resolver::admin {

std::string JsonReader::text(const char* key) {
  return to_string(key, any(key));
}

wire::Name JsonReader::name(const char* key) {
  return checked(key, wire::parse_unicode_name(text(key)));
}

bool JsonReader::flag(const char* key) {
  const Json& value = any(key);
  if (!value.is_null() && !value.is_boolean()) {
    refuse(key, "it must be true or false");
  }
  return value.is_boolean() && value.get<bool>();
}

const Json& JsonReader::list(const char* key) {
  static const Json empty = Json::array();
  const Json& value = any(key);
  if (!value.is_null() && !value.is_array()) {
    refuse(key, "it must be a list");
  }
  return value.is_array() ? value : empty;
}

std::vector<wire::Name> JsonReader::names(const char* key) {
  return parse_each(key, [](std::string_view text) { return wire::parse_unicode_name(text); });
}

const Json& JsonReader::any(const char* key) const {
  static const Json absent;
  const auto member = object_.find(key);
  return member == object_.end() ? absent : *member;
}

void JsonReader::refuse(const char* key, std::string_view why) {
  if (ok()) {
    fault_ = wrong_argument(key, why).value();
  }
}

std::string JsonReader::to_string(const char* key, const Json& value) {
  if (!value.is_string()) {
    refuse(key, value.is_null() ? "it is missing" : "it must be text");
    return "";
  }
  return value.get<std::string>();
}

}  // namespace trihop::resolver::admin
