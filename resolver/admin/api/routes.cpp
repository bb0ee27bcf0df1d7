#include "resolver/admin/api/routes.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "resolver/admin/json_text.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

using admin::Json;

/// An edit is an object with lists of records.
constexpr std::size_t max_body_depth = 3;

bool has_path(const Route& route, std::span<const std::string> path) {
  std::string_view rest = route.path;
  for (const std::string& part : path) {
    const std::string_view expected = rest.substr(0, rest.find('/', 1));
    if (expected.empty() || (expected != "/{zone}" && expected.substr(1) != part)) {
      return false;
    }
    rest.remove_prefix(expected.size());
  }
  return rest.empty();
}

/// Text that is not of the parameter's type stays text, for the operation to refuse.
Json query_value(std::string_view name, const std::string& text) {
  if (name == "version" || name == "from" || name == "to" || name == "limit") {
    const std::optional<std::uint64_t> number = wire::parse_integer<std::uint64_t>(text);
    return number ? Json(*number) : Json(text);
  }
  if ((name == "dry_run" || name == "discard_updates") && (text == "true" || text == "false")) {
    return text == "true";
  }
  return text;
}

dht::Result<Json> read_query(const Request& request) {
  Json arguments = Json::object();
  for (const auto& [name, text] : request.query) {
    if (arguments.contains(name)) {
      return dht::failure("{} is given twice", wire::quoted(name));
    }
    arguments[name] = query_value(name, text);
  }
  return arguments;
}

dht::Result<Json> read_json(const Request& request, std::string_view body) {
  Json arguments = body.empty() ? Json::object() : admin::parse_json(body, max_body_depth);
  if (!request.query.empty() || !arguments.is_object()) {
    return dht::failure(
        "this call takes a JSON object as its body, at most {} levels deep and {} members wide, and no query",
        max_body_depth, admin::max_json_members);
  }
  return arguments;
}

}  // namespace

const std::vector<Route>& all_routes() {
  using Input = Route::Input;
  static const std::vector<Route> routes = {
      {"GET", "/whoami", "whoami"},
      {"GET", "/status", "status"},
      {"GET", "/nodes", "nodes"},
      {"GET", "/activity", "activity"},
      {"GET", "/trace", "trace", {"name"}},
      {"GET", "/zones", "zone.list", {"search", "limit", "cursor"}},
      {"GET", "/zones/{zone}", "zone.version"},
      {"DELETE", "/zones/{zone}", "zone.delete"},
      {"GET", "/zones/{zone}/records", "record.list", {"search", "name", "type", "version", "limit", "cursor"}},
      {"POST", "/zones/{zone}/records", "record.add", {"name", "type", "data", "ttl"}, Input::json},
      {"DELETE", "/zones/{zone}/records", "record.delete", {"name", "type", "data"}},
      {"PATCH", "/zones/{zone}/records", "record.edit", {"remove", "add", "expected_version"}, Input::json},
      {"POST", "/zones/{zone}/import", "import.text", {"dry_run", "discard_updates"}, Input::master_file},
      {"GET", "/zones/{zone}/export", "export", {"version"}},
      {"GET", "/zones/{zone}/history", "zone.history"},
      {"GET", "/zones/{zone}/diff", "zone.diff", {"from", "to", "limit"}},
      {"POST", "/zones/{zone}/rollback", "zone.rollback", {"version"}, Input::json},
  };
  return routes;
}

tl::expected<const Route*, Response> find_route(std::string_view method, std::span<const std::string> path) {
  std::vector<std::string_view> other_methods;
  for (const Route& route : all_routes()) {
    if (!has_path(route, path)) {
      continue;
    }
    if (route.method == method) {
      return &route;
    }
    other_methods.push_back(route.method);
  }
  if (other_methods.empty()) {
    return tl::unexpected(error_response(Status::not_found, "there is no such call; /api/v1/openapi.json lists them"));
  }
  return tl::unexpected(wrong_method(fmt::format("{}", fmt::join(other_methods, ", "))));
}

dht::Result<Json> read_arguments(const Route& route, const Request& request, std::string_view json_body) {
  if (request.has_body && route.input == Route::Input::query) {
    return dht::failure("this call takes no body; give its parameters in the query");
  }
  const bool takes_json = route.input == Route::Input::json;
  dht::Result<Json> arguments = takes_json ? read_json(request, json_body) : read_query(request);
  if (!arguments) {
    return arguments;
  }
  for (const auto& member : arguments->items()) {
    if (std::ranges::count(route.parameters, member.key()) == 0) {
      return dht::failure("this call has no parameter {}{}{}", wire::quoted(member.key()),
                          route.parameters.empty() ? "" : "; it takes ", fmt::join(route.parameters, ", "));
    }
  }
  return arguments;
}

}  // namespace trihop::resolver::http
