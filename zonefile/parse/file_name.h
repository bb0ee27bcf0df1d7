#pragma once

#include <optional>
#include <string_view>

#include "wire/name.h"

namespace trihop::zonefile {

/// The origin that a path such as zones/example.com.zone, db.example.com or example.com.txt suggests.
std::optional<wire::Name> origin_from_file_name(std::string_view path);

}  // namespace trihop::zonefile
