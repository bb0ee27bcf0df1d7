#pragma once

#include "resolver/admin/declaration/operation.h"

namespace trihop::resolver::admin {

/// The result of `status`, as tables.
std::string describe_status(const Json& status);

}  // namespace trihop::resolver::admin
