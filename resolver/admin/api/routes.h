#pragma once

#include <span>

#include "resolver/admin/declaration/registry.h"
#include "resolver/transport/http/exchange.h"

namespace trihop::resolver::http {

std::string_view name_of(admin::Method method);

/// The operation that has this route. `path` is what follows /api/v1. A failure is the response to give.
tl::expected<const admin::Declaration*, Response> find_route(std::string_view method,
                                                             std::span<const std::string> path);

/// Those of a routed operation's arguments that the query or the body may give.
std::vector<const admin::Argument*> parameters_of(const admin::Declaration& operation);

/// The operation's arguments, but for the zone in its path. Any that the route does not take is refused.
dht::Result<admin::Json> read_arguments(const admin::Declaration& operation, const Request& request,
                                        std::string_view json_body);

}  // namespace trihop::resolver::http
