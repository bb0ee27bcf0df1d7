#pragma once

#include "resolver/admin/declaration/declaration.h"
#include "resolver/catalog/api_token.h"
#include "resolver/transport/http/exchange.h"

namespace trihop::resolver {
class Catalog;
}

namespace trihop::resolver::http {

/// The token that the request bears, or else the 401.
tl::expected<ApiToken, Response> authenticate(const Catalog& catalog, const Request& request);

/// The 403, if the token may not make this call. `zone` is the one in the path, if there is one. The answer does not
/// depend on whether it exists.
std::optional<Response> refusal_for(const ApiToken& token, const admin::Declaration& operation,
                                    const std::optional<wire::Name>& zone);

}  // namespace trihop::resolver::http
