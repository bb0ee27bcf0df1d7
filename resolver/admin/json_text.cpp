#include "resolver/admin/json_text.h"

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {
namespace {

/// The library's own hook for this takes quadratic time on a long array of objects.
bool is_too_deep_or_wide(std::string_view text, std::size_t max_depth) {
  // For the text as a whole, and then each array or object that is open.
  std::vector<std::size_t> members = {0};
  bool in_string = false;
  for (std::size_t place = 0; place < text.size(); ++place) {
    const char character = text[place];
    if (character == '"') {
      in_string = !in_string;
    } else if (in_string) {
      place += character == '\\' ? 1 : 0;
    } else if (character == '[' || character == '{') {
      members.push_back(0);
    } else if ((character == ']' || character == '}') && members.size() > 1) {
      members.pop_back();
    } else if (character == ':') {
      ++members.back();
    }
    if (members.size() - 1 > max_depth || members.back() > max_json_members) {
      return true;
    }
  }
  return false;
}

}  // namespace

Json parse_json(std::string_view text, std::size_t max_depth) {
  return is_too_deep_or_wide(text, max_depth) ? Json(Json::value_t::discarded) : Json::parse(text, nullptr, false);
}

}  // namespace trihop::resolver::admin
