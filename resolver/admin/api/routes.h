#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "resolver/admin/request.h"
#include "resolver/transport/http/exchange.h"

namespace trihop::resolver::http {

/// One call of the API. openapi.json describes the same ones, and a test holds the two together.
struct Route {
  /// Where a route's arguments come from, besides its path.
  enum class Input : std::uint8_t { query, json, master_file };

  std::string_view method;

  /// Below /api/v1. A second part is always {zone}.
  std::string_view path;

  /// Of resolver/admin/operations, or one that the API performs itself.
  std::string_view operation;

  /// The only names that it takes, in the query or, with Input::json, in the body.
  std::vector<std::string_view> parameters;

  Input input = Input::query;

  bool writes() const { return method != "GET"; }
};

const std::vector<Route>& all_routes();

/// `path` is what follows /api/v1. A failure is the response to give.
tl::expected<const Route*, Response> find_route(std::string_view method, std::span<const std::string> path);

/// The operation's arguments, but for the zone. Any that the route does not take is refused: a misspelt `dry_run` or
/// `type` would otherwise change more than was meant.
dht::Result<admin::Json> read_arguments(const Route& route, const Request& request, std::string_view json_body);

}  // namespace trihop::resolver::http
