#pragma once

#include <string_view>

#include "resolver/admin/request.h"

namespace trihop::resolver::admin {

/// Copying or printing a value recurses once for each level. The deepest request, a restore's, has under ten.
constexpr std::size_t max_json_depth = 64;

/// Each new member of an object is compared with all before it. Our objects have a few dozen.
constexpr std::size_t max_json_members = 256;

/// For text from outside the process. The value is_discarded() if the text is not JSON, or is too deep or wide. A
/// growing object copies all that is within it, so give a low `max_depth` for text from those who are not trusted.
Json parse_json(std::string_view text, std::size_t max_depth = max_json_depth);

}  // namespace trihop::resolver::admin
