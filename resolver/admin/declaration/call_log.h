#pragma once

#include "resolver/admin/declaration/declaration.h"

namespace trihop::resolver::admin {

/// Logs who made a call that has changed something, or may have.
void log_call(const Declaration& operation, const Request& request, const dht::Result<Json>& result);

}  // namespace trihop::resolver::admin
