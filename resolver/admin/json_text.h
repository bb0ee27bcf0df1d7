#pragma once

#include <string_view>

#include "resolver/admin/request.h"

namespace trihop::resolver::admin {

/// Copying or printing a value recurses once for each level. The deepest request, a restore's, has under ten.
constexpr std::size_t max_json_depth = 64;

/// For text from outside the process. The value is_discarded() if the text is not JSON, or nests too deeply.
Json parse_json(std::string_view text);

}  // namespace trihop::resolver::admin
