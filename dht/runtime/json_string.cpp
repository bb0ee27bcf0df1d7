#include "dht/runtime/json_string.h"

#include <nlohmann/json.hpp>

namespace trihop::dht {

std::string as_json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

}  // namespace trihop::dht
