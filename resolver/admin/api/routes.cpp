#include "resolver/admin/api/routes.h"

#include <set>

#include "resolver/admin/json_text.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

using admin::Json;

/// An edit is an object with lists of records.
constexpr std::size_t max_body_depth = 3;

bool has_path(const admin::Route& route, std::span<const std::string> path) {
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

using Parameters = std::vector<const admin::Argument*>;

const admin::Argument* find_parameter(const Parameters& parameters, std::string_view name) {
  const auto found = std::ranges::find_if(parameters, [name](const admin::Argument* one) { return name == one->key; });
  return found == parameters.end() ? nullptr : *found;
}

/// Text that is not of the parameter's type stays text, for the operation to refuse.
Json query_value(const admin::Argument* parameter, const std::string& text) {
  if (parameter == nullptr || parameter->type->schema().type == admin::Schema::Type::text) {
    return text;
  }
  if (const std::optional<std::uint64_t> number = wire::parse_integer<std::uint64_t>(text)) {
    return *number;
  }
  Json value = admin::parse_json(text, max_body_depth);
  return value.is_discarded() || value.is_null() ? Json(text) : value;
}

dht::Result<Json> read_query(const Parameters& parameters, const Request& request) {
  Json arguments = Json::object();
  for (const auto& [name, text] : request.query) {
    if (arguments.contains(name)) {
      return dht::failure("{} is given twice", wire::quoted(name));
    }
    arguments[name] = query_value(find_parameter(parameters, name), text);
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

std::string_view name_of(admin::Method method) {
  constexpr std::array names = {"GET", "POST", "DELETE", "PATCH"};
  return names.at(static_cast<std::size_t>(method));
}

tl::expected<const admin::Declaration*, Response> find_route(std::string_view method,
                                                             std::span<const std::string> path) {
  std::set<admin::Method> other_methods;
  for (const admin::DeclaredOperation& known : admin::all_operations()) {
    if (const std::optional<admin::Route>& route = known.declaration.route; route && has_path(*route, path)) {
      if (name_of(route->method) == method) {
        return &known.declaration;
      }
      other_methods.insert(route->method);
    }
  }
  if (other_methods.empty()) {
    return tl::unexpected(error_response(Status::not_found, "there is no such call; /api/v1/openapi.json lists them"));
  }
  std::string allowed;
  for (const admin::Method other : other_methods) {
    allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ", name_of(other));
  }
  return tl::unexpected(wrong_method(std::move(allowed)));
}

Parameters parameters_of(const admin::Declaration& operation) {
  Parameters parameters;
  for (const admin::Argument& argument : operation.all()) {
    const bool is_in_path = operation.route->has_zone() && argument.key == std::string_view("zone");
    if (argument.reach == admin::Argument::Reach::everywhere && !is_in_path) {
      parameters.push_back(&argument);
    }
  }
  return parameters;
}

dht::Result<Json> read_arguments(const admin::Declaration& operation, const Request& request,
                                 std::string_view json_body) {
  const admin::Route& route = *operation.route;
  if (request.has_body && !route.takes_json() && !route.takes_master_file) {
    return dht::failure("this call takes no body; give its parameters in the query");
  }
  const Parameters parameters = parameters_of(operation);
  dht::Result<Json> arguments = route.takes_json() ? read_json(request, json_body) : read_query(parameters, request);
  if (!arguments) {
    return arguments;
  }
  for (const auto& member : arguments->items()) {
    if (find_parameter(parameters, member.key()) == nullptr) {
      std::string known;
      for (const admin::Argument* parameter : parameters) {
        known += fmt::format("{}{}", known.empty() ? "; it takes " : ", ", parameter->key);
      }
      return dht::failure("this call has no parameter {}{}", wire::quoted(member.key()), known);
    }
  }
  return arguments;
}

}  // namespace trihop::resolver::http
