#include "resolver/admin/api/openapi.h"

#include "resolver/admin/api/routes.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

using admin::Json;
using admin::Schema;

constexpr const char* meanings_of_statuses =
    "400: a wrong or refused call. 401: no valid token. 403: beyond the token's rights. 404: no such route, zone or "
    "version. 409: the zone has changed. 413: too large. 422: a master file with faults. 503: starting, busy, or "
    "without enough nodes.";

Schema error_schema() {
  using namespace admin::shape;
  Schema fault =
      object({integer("line", "From 1; 0 if the fault is the whole file's."), text("message")}).called("Fault");
  return object({text("error", "The cause, and the cure if there is one."),
                 list("faults", std::move(fault), "Only from an import.").if_any()})
      .called("Error");
}

Json reference_to(std::string_view kind, std::string_view name) {
  return {{"$ref", fmt::format("#/components/{}/{}", kind, name)}};
}

class ApiDescription {
 public:
  Json write() {
    Json paths;
    for (const admin::DeclaredOperation& known : admin::all_operations()) {
      if (const std::optional<admin::Route>& route = known.declaration.route) {
        Json& path = paths[std::string(route->path)];
        if (route->has_zone()) {
          path["parameters"] = Json::array({reference_to("parameters", "zone")});
        }
        std::string method(name_of(route->method));
        std::ranges::transform(method, method.begin(), [](char letter) { return wire::to_lower(letter); });
        path[method] = describe_call(known);
      }
    }
    paths["/openapi.json"]["get"] = {{"operationId", "getOpenApi"},
                                     {"summary", "This description."},
                                     {"security", Json::array()},
                                     {"responses", responses(json_type, {})}};
    return {{"openapi", "3.0.3"},
            {"info",
             {{"title", "trihop"},
              {"version", "1"},
              {"description", "Any node of a cluster serves this API. `trihop token add NAME` makes a token."}}},
            {"servers", Json::array({{{"url", "/api/v1"}}})},
            {"security", Json::array({{{"token", Json::array()}}})},
            {"paths", std::move(paths)},
            {"components", components()}};
  }

 private:
  Json components() {
    Json json;
    json["securitySchemes"]["token"] = {{"type", "http"}, {"scheme", "bearer"}};
    json["parameters"]["zone"] = {
        {"name", "zone"},
        {"in", "path"},
        {"required", true},
        {"description", "Percent-encoded, with or without the final dot. The root zone is @."},
        {"schema", describe(admin::shape::text())}};
    json["responses"]["Error"] = {{"description", meanings_of_statuses},
                                  {"content", content(json_type, error_schema())}};
    json["schemas"] = named_;
    return json;
  }

  Json describe_call(const admin::DeclaredOperation& known) {
    const admin::Route& route = *known.declaration.route;
    Json call{{"operationId", route.id}, {"summary", known.declaration.summary}};
    if (!route.note.empty()) {
      call["description"] = route.note;
    }
    Schema body = route.takes_master_file ? admin::shape::text() : Schema();
    for (const admin::Argument* parameter : parameters_of(known.declaration)) {
      if (route.takes_json()) {
        body.parts.push_back(schema_of(*parameter));
      } else {
        call["parameters"].push_back(describe_in_query(*parameter));
      }
    }
    if (route.takes_json() || route.takes_master_file) {
      call["requestBody"] = {{"required", true},
                             {"content", content(route.takes_json() ? json_type : master_file_type, body)}};
    }
    call["responses"] = route.gives_master_file ? responses(master_file_type, admin::shape::text())
                                                : responses(json_type, known.operation->result_schema());
    return call;
  }

  Json describe_in_query(const admin::Argument& parameter) {
    Json schema = describe(parameter.type->schema());
    if (parameter.range) {
      schema["minimum"] = parameter.range->first;
      schema["maximum"] = parameter.range->second;
    }
    if (Json usual = parameter.type->write(parameter.value); usual.is_number()) {
      schema["default"] = std::move(usual);
    }
    return {{"name", parameter.key},
            {"in", "query"},
            {"required", parameter.is_required},
            {"description", parameter.help},
            {"schema", std::move(schema)}};
  }

  Json responses(std::string_view type, const Schema& result) {
    return {{"200", {{"description", "Done."}, {"content", content(type, result)}}},
            {"default", reference_to("responses", "Error")}};
  }

  Json content(std::string_view type, const Schema& schema) {
    Json json;
    json[std::string(type)]["schema"] = describe(schema);
    return json;
  }

  Json describe(const Schema& schema) {
    constexpr std::array type_names = {"string", "integer", "number", "boolean", "array", "object", "object"};
    Json json{{"type", type_names.at(static_cast<std::size_t>(schema.type))}};
    if (!schema.description.empty()) {
      json["description"] = schema.description;
    }
    if (schema.is_nullable) {
      json["nullable"] = true;
    }
    for (const char* choice : schema.choices) {
      json["enum"].push_back(choice);
    }
    for (const Schema& part : schema.parts) {
      Json described = describe(part);
      if (schema.type != Schema::Type::object) {
        json[schema.type == Schema::Type::list ? "items" : "additionalProperties"] = std::move(described);
        continue;
      }
      json["properties"][part.key] = std::move(described);
      if (part.is_required) {
        json["required"].push_back(part.key);
      }
    }
    if (schema.name == nullptr) {
      return json;
    }
    named_[schema.name] = std::move(json);
    return reference_to("schemas", schema.name);
  }

  Json named_;
};

}  // namespace

const std::string& openapi_text() {
  static const std::string text = admin::to_text(ApiDescription().write(), 2) + "\n";
  return text;
}

}  // namespace trihop::resolver::http
