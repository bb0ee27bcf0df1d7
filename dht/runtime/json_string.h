#pragma once

#include <string>
#include <string_view>

namespace trihop::dht {

/// In quotes, and in ASCII. JSON must be Unicode, so a byte that is not UTF-8 becomes U+FFFD.
std::string as_json_string(std::string_view text);

}  // namespace trihop::dht
