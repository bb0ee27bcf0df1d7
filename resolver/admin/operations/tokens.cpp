#include "resolver/admin/operations/access_json.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/admin/token_text.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {

Reply add_token(Services& services, Request& request) {
  Arguments in(request.arguments);
  ApiToken token = read_rights(in);
  const bool may_replace = in.flag("replace");
  if (!in.ok()) {
    co_return in.fault();
  }
  const std::string text = draw_token(services.node.environment().random);
  token.digest = digest_of_token(text);
  const ZoneCommands::Draft draft = [&](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
    const bool exists = catalog.tokens().contains(token.name);
    if (exists && !may_replace) {
      return dht::failure("there is a token {} already; --replace makes a new one in its place", token.name);
    }
    if (!exists && catalog.tokens().size() >= max_tokens) {
      return dht::failure("a cluster may have {} tokens; delete some first", max_tokens);
    }
    return std::vector<CatalogEdit>{SetToken{token}};
  };
  const dht::Result<> stored = co_await services.node.commands().edit(draft);
  Json result = rights_to_json(token);
  result["token"] = text;
  co_return stored.map([&result] { return Json(result); });
}

Reply list_tokens(Services& services, Request& /*request*/) {
  const auto describe = [](const auto& entry) { return rights_to_json(entry.second); };
  co_return Json{{"tokens", array_of(services.node.catalog().tokens(), describe)}};
}

Reply delete_token(Services& services, Request& request) {
  Arguments in(request.arguments);
  const std::string name = in.text("name");
  if (!in.ok()) {
    co_return in.fault();
  }
  const ZoneCommands::Draft draft = [&name](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
    if (!catalog.tokens().contains(name)) {
      return dht::failure("there is no such token; `trihop token list` shows the names of those that there are");
    }
    return std::vector<CatalogEdit>{DeleteToken{name}};
  };
  const dht::Result<> deleted = co_await services.node.commands().edit(draft);
  co_return deleted.map([&name] { return Json{{"name", name}}; });
}

}  // namespace trihop::resolver::admin
