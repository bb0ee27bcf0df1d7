#include "resolver/admin/declaration/operation.h"

#include "resolver/catalog/api_token.h"

namespace trihop::resolver::admin {

const wire::Name* token_zone(const Request& request) {
  return request.token != nullptr && request.token->zone ? &*request.token->zone : nullptr;
}

std::string beyond_token_zone(wire::NameView zone) {
  return fmt::format("this token is for the zone {} alone", zone);
}

}  // namespace trihop::resolver::admin
