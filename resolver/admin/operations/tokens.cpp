#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/access_json.h"
#include "resolver/admin/token_text.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

class AddToken final : public Operation {
  void declare(Declaration& it) override {
    it.is("token.add", Right::admin, "Make a token for the API and the dashboard.");
    it.is_logged();
    it.command(Topic::api, "It works at every node. It is printed this once: the cluster keeps only its digest.");
    it.example("alice");
    it.example("shop-deploy --zone shop.example > token");
    it.positional("name", token_.name, "What to call it.");
    it.flag("read_only", token_.read_only, "It may change nothing.");
    it.option("zone", "ZONE", token_.zone, "It may see and change only this zone, which need not exist yet.");
    it.flag("replace", may_replace_, "Replace a token of this name, and its rights.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    if (const dht::Result<> named = check_token_name(token_.name); !named) {
      co_return wrong_argument("name", named.error());
    }
    if (token_.zone) {
      token_.zone = wire::lower_case(*token_.zone);
    }
    const std::string text = draw_token(services.node.environment().random);
    token_.digest = digest_of_token(text);
    const ZoneCommands::Draft draft = [this](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
      const bool exists = catalog.tokens().contains(token_.name);
      if (exists && !may_replace_) {
        return dht::failure("there is a token {} already; --replace makes a new one in its place", token_.name);
      }
      if (!exists && catalog.tokens().size() >= max_tokens) {
        return dht::failure("a cluster may have {} tokens; delete some first", max_tokens);
      }
      return std::vector<CatalogEdit>{SetToken{token_}};
    };
    const dht::Result<> stored = co_await services.node.commands().edit(draft);
    Json result = rights_to_json(token_);
    result["token"] = text;
    co_return stored.map([&result] { return Json(result); });
  }

  std::string in_words(const Json& result) const override { return text_at(result, "token") + "\n"; }

  ApiToken token_;
  bool may_replace_ = false;
};

class ListTokens final : public Operation {
  void declare(Declaration& it) override {
    it.is("token.list", Right::admin, "List the tokens, and their rights.");
    it.command(Topic::api);
    it.example("--json");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const auto describe = [](const auto& entry) { return rights_to_json(entry.second); };
    co_return Json{{"tokens", array_of(services.node.catalog().tokens(), describe)}};
  }

  std::string in_words(const Json& result) const override {
    Table table({"TOKEN", "MAY", "ZONES"});
    for (const Json& token : result.at("tokens")) {
      table.add({text_at(token, "name"), token.at("read_only") == true ? "read" : "read and write",
                 token.at("zone").is_null() ? "all" : text_at(token, "zone")});
    }
    return result.at("tokens").empty() ? "There are no tokens yet. Make one with `trihop token add NAME`.\n"
                                       : table.to_text();
  }
};

class RemoveToken final : public Operation {
  void declare(Declaration& it) override {
    it.is("token.delete", Right::admin, "Delete a token.");
    it.is_logged();
    it.command(Topic::api);
    it.example("alice");
    it.positional("name", name_, "The token's name.");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const ZoneCommands::Draft draft = [this](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
      if (!catalog.tokens().contains(name_)) {
        return dht::failure("there is no such token; `trihop token list` shows the names of those that there are");
      }
      return std::vector<CatalogEdit>{DeleteToken{name_}};
    };
    const dht::Result<> deleted = co_await services.node.commands().edit(draft);
    co_return deleted.map([this] { return Json{{"name", name_}}; });
  }

  std::string in_words(const Json& result) const override { return text_at(result, "name") + " deleted\n"; }

  std::string name_;
};

class ShowOwnToken final : public Operation {
  void declare(Declaration& it) override {
    it.is("whoami", Right::read, "Show the rights of the token.");
    it.at(Method::get, "/whoami", "whoAmI").keeps_to_token_zone = true;
  }

  Reply perform(Services& /*services*/, Request& request) override {
    if (request.token == nullptr) {
      co_return dht::failure("the admin socket needs no token");
    }
    co_return rights_to_json(*request.token);
  }

  Schema result_schema() const override {
    using namespace shape;
    return object({text("name"), boolean("read_only"),
                   text("zone", "The one zone that the token may see; null for all.").or_null()})
        .called("Rights");
  }
};

}  // namespace

OperationList tokens_operations() {
  return list_of<AddToken, ListTokens, RemoveToken, ShowOwnToken>();
}

}  // namespace trihop::resolver::admin
