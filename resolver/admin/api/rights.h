#pragma once

#include "resolver/admin/api/routes.h"
#include "resolver/catalog/api_token.h"

namespace trihop::resolver {
class Catalog;
class Node;
}  // namespace trihop::resolver

namespace trihop::resolver::http {

/// The token that the request bears, or else the 401.
tl::expected<ApiToken, Response> authenticate(const Catalog& catalog, const Request& request);

/// The 403, if the token may not make this call. `zone` is the one in the path, if there is one. The answer does not
/// depend on whether it exists.
std::optional<Response> refusal_for(const ApiToken& token, const Route& route, const std::optional<wire::Name>& zone);

/// Fits the arguments of a call that is not about one zone to a token that is. It gives the 403 if they cannot be.
std::optional<Response> confine_arguments(Node& node, const wire::Name& zone, const Route& route,
                                          admin::Json& arguments);

/// Takes what concerns other zones, or files, out of that call's result.
void confine_result(const Catalog& catalog, const wire::Name& zone, const Route& route, admin::Json& result);

}  // namespace trihop::resolver::http
