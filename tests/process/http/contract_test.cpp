// What holds for every route: its description, and the rights that it needs.

#include <set>

#include "resolver/admin/api/routes.h"
#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

using Contract = WebNode;

struct Route {
  std::string_view operation;
  std::string_view method;
  std::string_view path;
  const resolver::admin::Declaration* declaration;
};

std::vector<Route> all_routes() {
  std::vector<Route> routes;
  for (const resolver::admin::DeclaredOperation& known : resolver::admin::all_operations()) {
    if (const auto& route = known.declaration.route) {
      routes.push_back(
          {known.declaration.name, resolver::http::name_of(route->method), route->path, &known.declaration});
    }
  }
  return routes;
}

/// A call that succeeds on a zone of numbered_zone() that has two versions.
WebReply call_example(const WebClient& web, const Route& route, const std::string& zone) {
  const std::map<std::string_view, std::pair<std::string, std::string>> examples = {
      {"trace", {"?name=www." + zone, ""}},
      {"record.add", {"", R"({"name": "new", "type": "A", "data": "192.0.2.9"})"}},
      {"record.delete", {"?name=www", ""}},
      {"record.edit", {"", R"({"add": [{"name": "other", "type": "TXT", "data": "text"}]})"}},
      {"import.text", {"?discard_updates=true", numbered_zone(zone, 50)}}};
  const auto example = examples.find(route.operation);
  const auto [query, body] = example == examples.end() ? std::pair<std::string, std::string>() : example->second;
  return web.call(std::string(route.method), fmt::format(fmt::runtime(route.path), fmt::arg("zone", zone)) + query,
                  body);
}

/// With the deletion of the zone last.
std::vector<Route> routes_in_order() {
  std::vector<Route> routes = all_routes();
  std::stable_partition(routes.begin(), routes.end(),
                        [](const Route& route) { return route.operation != "zone.delete"; });
  return routes;
}

json resolved(const json& document, const json& schema) {
  if (schema.contains("$ref")) {
    return resolved(document, document.at(json::json_pointer(schema["$ref"].get<std::string>().substr(1))));
  }
  return schema;
}

/// Stricter than JSON Schema, since a member that is not described fails too.
void expect_conforms(const json& document, const json& given_schema, const json& value, const std::string& place) {
  const json schema = resolved(document, given_schema);
  const std::string type = schema.at("type");
  if (value.is_null() && schema.value("nullable", false)) {
    return;
  }
  ASSERT_TRUE(type == "integer" ? value.is_number_integer() : type == value.type_name()) << place << " is " << value;
  if (schema.contains("enum")) {
    EXPECT_EQ(std::count(schema["enum"].begin(), schema["enum"].end(), value), 1) << place << " is " << value;
  }
  for (const json& name : schema.value("required", json::array())) {
    EXPECT_TRUE(value.contains(name.get<std::string>())) << place << " lacks " << name;
  }
  if (!value.is_structured() || schema.contains("additionalProperties")) {
    return;
  }
  for (const auto& member : value.items()) {
    ASSERT_TRUE(value.is_array() || schema.at("properties").contains(member.key())) << place << " has " << member.key();
    expect_conforms(document, value.is_array() ? schema.at("items") : schema["properties"][member.key()],
                    member.value(), place + "." + member.key());
  }
}

std::string in_lower_case(std::string_view text) {
  std::string lower;
  std::transform(text.begin(), text.end(), std::back_inserter(lower), ::tolower);
  return lower;
}

std::set<std::string> described_parameters(const json& document, const json& operation) {
  std::set<std::string> names;
  for (const json& parameter : operation.value("parameters", json::array())) {
    names.insert(parameter.at("name").get<std::string>());
  }
  const json::json_pointer body("/requestBody/content/application~1json/schema");
  if (operation.contains(body)) {
    const json schema = resolved(document, operation[body]);
    for (const auto& member : schema.at("properties").items()) {
      names.insert(member.key());
    }
  }
  return names;
}

TEST_F(Contract, TheDescriptionHasJustTheRoutesAndTheirParametersAndResults) {
  ASSERT_TRUE(node.import(numbered_zone("a.test", 2)));
  const json document = WebClient{web.address}.get("/openapi.json").data();
  json undescribed = document.at("paths");
  undescribed.erase("/openapi.json");
  for (const Route& route : routes_in_order()) {
    const std::string path(route.path);
    const std::string method = in_lower_case(route.method);
    SCOPED_TRACE(route.operation);
    const json operation = document.at("paths").at(path).at(method);
    undescribed[path].erase(method);
    EXPECT_EQ(described_parameters(document, operation).size(),
              resolver::http::parameters_of(*route.declaration).size());
    EXPECT_EQ(operation.contains("requestBody"), method == "post" || method == "patch");

    const WebReply reply = call_example(web, route, "a.test");
    ASSERT_THAT(reply, IsOk());
    const json content = operation.at("responses").at("200").at("content");
    EXPECT_THAT(reply.head, HasSubstr("Content-Type: " + content.begin().key()));
    if (content.contains("application/json")) {
      expect_conforms(document, content.front().at("schema"), reply.data(), "result");
    }
  }
  for (json& rest : undescribed) {
    rest.erase("parameters");
    EXPECT_TRUE(rest.empty()) << "described but not served: " << rest;
  }
}

TEST_F(Contract, EveryRouteNeedsATokenAndOnlyReadsAreOpenToAReadOnlyOne) {
  ASSERT_TRUE(node.import(numbered_zone("a.test", 2)));
  const WebClient reader{web.address, add_token(node, {"reader", "--read-only"}), true};
  const WebClient former{web.address, add_token(node, {"former"}), true};
  ASSERT_THAT(node.run({"token", "delete", "former"}), Succeeds());
  for (const Route& route : all_routes()) {
    SCOPED_TRACE(route.operation);
    EXPECT_THAT(call_example({web.address, "", true}, route, "a.test"), Refuses(401, "Authorization: Bearer"));
    EXPECT_THAT(call_example(former, route, "a.test"), Refuses(401, "no such token"));
    EXPECT_EQ(call_example(reader, route, "a.test").status, route.method == "GET" ? 200 : 403);
  }
  EXPECT_EQ(web.get("/zones/a.test").data()["version"], 2);
}

TEST_F(Contract, ATokenForOneZoneSeesAndChangesNothingOfOthers) {
  ASSERT_TRUE(node.import(numbered_zone("own.a.test", 1)) && node.import(numbered_zone("own.a.test", 2)));
  ASSERT_TRUE(node.import(numbered_zone("child.own.a.test", 1)));
  const WebClient tenant{web.address, add_token(node, {"tenant", "--zone", "OWN.a.test"}), true};
  EXPECT_EQ(tenant.get("/status").data()["zones"], 1);
  EXPECT_EQ(tenant.get("/zones?search=test").data()["total"], 1);
  EXPECT_THAT(tenant.get("/zones?only=a.test"), Refuses(400, "no parameter 'only'"));
  EXPECT_THAT(tenant.call("POST", "/zones/own.a.test/import", numbered_zone("a.test", 9)), Refuses(422, ""));
  EXPECT_THAT(tenant.call("POST", "/zones/own.a.test/rollback", R"({"zone": "a.test"})"), Refuses(400, "'zone'"));
  EXPECT_THAT(tenant.call("DELETE", "/zones/own.a.test/records?name=www.a.test."), Refuses(400, "outside the zone"));

  for (const Route& route : routes_in_order()) {
    SCOPED_TRACE(route.operation);
    if (route.path.starts_with("/zones/") || route.operation == "trace") {
      for (const char* other : {"a.test", "child.own.a.test", "absent.test"}) {
        EXPECT_THAT(call_example(tenant, route, other), Refuses(403, "own.a.test. alone"));
      }
    }
    const WebReply own = call_example(tenant, route, "own.a.test");
    EXPECT_EQ(own.status, route.operation == "activity" ? 403 : 200);
    EXPECT_THAT(own.body, Not(::testing::ContainsRegex(R"("a\.test|child)")));
  }
  EXPECT_EQ(web.get("/zones/a.test").data()["version"], 1);
  EXPECT_EQ(web.get("/zones/child.own.a.test").data()["version"], 1);
}

TEST_F(Contract, PublicPagesNeedNoTokenAndNameNoZone) {
  ASSERT_EQ(node.ask("www.a.test"), "192.0.2.1");
  const WebClient anyone{web.address};
  for (const char* path : {"/metrics", "/healthz", "/api/v1/openapi.json"}) {
    const WebReply reply = anyone.fetch(path);
    EXPECT_THAT(reply, IsOk());
    EXPECT_THAT(reply.body, Not(HasSubstr("a.test")));
    EXPECT_THAT(reply.head, HasSubstr("Content-Security-Policy: default-src 'self';"));
    EXPECT_THAT(reply.head, HasSubstr("X-Content-Type-Options: nosniff"));
    EXPECT_THAT(reply.head, Not(HasSubstr("Access-Control")));
    EXPECT_THAT(anyone.fetch(path, {"-X", "POST"}), Refuses(405, "GET"));
  }
  EXPECT_THAT(anyone.fetch("/../openapi.json"), Refuses(404, "no such page"));
}

TEST_F(Contract, EveryFileOfTheDashboardIsServedAsItIs) {
  const std::map<std::string, std::string> types = {
      {".html", "text/html"}, {".css", "text/css"}, {".js", "text/javascript"}, {".svg", "image/svg+xml"}};
  const WebClient anyone{web.address};
  for (const auto& file : std::filesystem::directory_iterator("resolver/admin/dashboard")) {
    const WebReply reply = anyone.send_quickly("GET", "/" + file.path().filename().string());
    EXPECT_TRUE(reply.body == contents_of(file.path())) << file;
    EXPECT_THAT(reply.head, HasSubstr("Content-Type: " + types.at(file.path().extension())));
  }
  EXPECT_EQ(anyone.fetch("/").body, contents_of("resolver/admin/dashboard/index.html"));
}

}  // namespace
}  // namespace trihop::testing
