#include "resolver/admin/json_text.h"

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {
namespace {

/// The library's own hook for this takes quadratic time on a long array of objects.
bool nests_too_deeply(std::string_view text) {
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t place = 0; place < text.size() && depth <= max_json_depth; ++place) {
    const char character = text[place];
    if (character == '"') {
      in_string = !in_string;
    } else if (in_string) {
      place += character == '\\' ? 1 : 0;
    } else if (character == '[' || character == '{') {
      ++depth;
    } else if ((character == ']' || character == '}') && depth > 0) {
      --depth;
    }
  }
  return depth > max_json_depth;
}

}  // namespace

Json parse_json(std::string_view text) {
  return nests_too_deeply(text) ? Json(Json::value_t::discarded) : Json::parse(text, nullptr, false);
}

}  // namespace trihop::resolver::admin
