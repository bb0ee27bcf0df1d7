#include "resolver/admin/api/rights.h"

#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/token_text.h"
#include "resolver/node/node.h"
#include "resolver/node/problem_kinds.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

Response beyond_zone(wire::NameView zone) {
  return error_response(Status::forbidden, fmt::format("this token is for the zone {} alone", zone));
}

ProblemKind::ZoneTokenSees sight_of(std::string_view kind) {
  for (const ProblemKind& known : all_problem_kinds) {
    if (known.name == kind) {
      return known.zone_token_sees;
    }
  }
  return ProblemKind::ZoneTokenSees::nothing;
}

admin::Json problems_for(const wire::Name& zone, const admin::Json& problems) {
  using Sees = ProblemKind::ZoneTokenSees;
  admin::Json seen = admin::Json::array();
  for (const admin::Json& problem : problems) {
    const Sees sees = sight_of(problem.value("kind", ""));
    if (sees == Sees::nothing || (sees == Sees::own_zone && problem.value("subject", "") != zone.to_text())) {
      continue;
    }
    seen.push_back(problem);
    if (sees == Sees::all_but_cause) {
      seen.back()["cause"] = "only a token for all zones is told the cause";
    }
  }
  return seen;
}

}  // namespace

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

std::optional<Response> refusal_for(const ApiToken& token, const Route& route, const std::optional<wire::Name>& zone) {
  if (token.read_only && route.writes()) {
    return error_response(Status::forbidden, "this token is read-only");
  }
  if (token.zone && zone && *token.zone != *zone) {
    return beyond_zone(*token.zone);
  }
  return std::nullopt;
}

std::optional<Response> confine_arguments(Node& node, const wire::Name& zone, const Route& route,
                                          admin::Json& arguments) {
  bool is_confined = route.operation == "whoami" || route.operation == "status" || route.operation == "nodes";
  if (route.operation == "zone.list") {
    arguments["only"] = zone.to_text();
    is_confined = true;
  } else if (route.operation == "trace") {
    admin::Arguments in(arguments);
    const wire::Name name = wire::lower_case(in.name("name"));
    if (!in.ok()) {
      return error_response(Status::bad_request, in.fault().value());
    }
    const HostedZone* hosted = node.serving().zones.zone_for(name, wire::RrType::a);
    is_confined = hosted != nullptr && hosted->version.apex == zone;
  }
  return is_confined ? std::nullopt : std::optional(beyond_zone(zone));
}

void confine_result(const Catalog& catalog, const wire::Name& zone, const Route& route, admin::Json& result) {
  if (result.contains("damaged")) {
    admin::Json& damaged = result["damaged"];
    const bool is_damaged = std::find(damaged.begin(), damaged.end(), zone.to_text()) != damaged.end();
    damaged = is_damaged ? admin::Json::array({zone.to_text()}) : admin::Json::array();
  }
  if (result.contains("problems")) {
    result["problems"] = problems_for(zone, result["problems"]);
  }
  if (route.operation == "status") {
    result["zones"] = catalog.find(zone) == nullptr ? 0 : 1;
  }
}

}  // namespace trihop::resolver::http
