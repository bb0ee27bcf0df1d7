#include "resolver/admin/words/members.h"

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {

std::string text_at(const Json& object, const char* key) {
  const auto member = object.find(key);
  if (member == object.end() || member->is_null()) {
    return "";
  }
  return member->is_string() ? member->get<std::string>() : to_text(*member);
}

std::uint64_t number_at(const Json& object, const char* key) {
  const auto member = object.find(key);
  return member != object.end() && member->is_number() ? member->get<std::uint64_t>() : 0;
}

std::string list_at(const Json& object, const char* key) {
  std::string text;
  for (const Json& item : object.value(key, Json::array())) {
    text += (text.empty() ? "" : ", ") + address_text(item);
  }
  return text;
}

std::string address_text(const Json& address) {
  return address.is_string() ? address.get<std::string>() : "this node";
}

}  // namespace trihop::resolver::admin
