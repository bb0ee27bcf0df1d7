#include "resolver/admin/api/rights.h"

#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/token_text.h"
#include "resolver/catalog/catalog.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {

tl::expected<ApiToken, Response> authenticate(const Catalog& catalog, const Request& request) {
  constexpr std::string_view scheme = "Bearer ";
  std::string_view text = request.authorization;
  const bool bears_token = wire::starts_with_ignoring_case(text, scheme);
  if (bears_token) {
    text.remove_prefix(std::min(text.find_first_not_of(' ', scheme.size()), text.size()));
    if (const ApiToken* token = admin::find_token(catalog, text)) {
      return *token;
    }
  }
  Response refusal = error_response(
      Status::unauthorised,
      fmt::format("{}; `trihop token add NAME` makes one",
                  bears_token ? "this cluster has no such token" : "send a token, as Authorization: Bearer TOKEN"));
  refusal.headers["WWW-Authenticate"] = "Bearer realm=\"trihop\"";
  return tl::unexpected(std::move(refusal));
}

std::optional<Response> refusal_for(const ApiToken& token, const admin::Declaration& operation,
                                    const std::optional<wire::Name>& zone) {
  if (operation.right == admin::Right::admin) {
    return error_response(Status::forbidden, "no token may do this; use the command line");
  }
  if (operation.right == admin::Right::write && token.read_only) {
    return error_response(Status::forbidden, "this token is read-only");
  }
  if (token.zone && (zone ? *token.zone != *zone : !operation.route->keeps_to_token_zone)) {
    return error_response(Status::forbidden, admin::beyond_token_zone(*token.zone));
  }
  return std::nullopt;
}

}  // namespace trihop::resolver::http
