#include "resolver/admin/request.h"

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace trihop::resolver::admin
