#pragma once

#include <string>
#include <string_view>

#include "wire/result.h"

namespace trihop::zonefile {

/// Judges a file by its first bytes. Returns iconv's name for its encoding if that is UTF-16 or UTF-32, and null if
/// its bytes can be read as they are. Fails if it is not text at all.
wire::Result<const char*> detect_wide_encoding(std::string_view start);

wire::Result<std::string> to_utf8(std::string_view text, const char* encoding);

}  // namespace trihop::zonefile
