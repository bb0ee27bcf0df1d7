#include "resolver/admin/api/api.h"

#include "resolver/admin/api/rights.h"
#include "resolver/admin/api/routes.h"
#include "resolver/node/node.h"
#include "wire/text/unicode_name.h"

namespace trihop::resolver::http {
namespace {

using admin::Json;

Response json_response(Status status, const Json& json) {
  return {status, std::string(json_type), admin::to_text(json) + "\n"};
}

Status status_for(Blame blame) {
  switch (blame) {
    case Blame::rights:
      return Status::forbidden;
    case Blame::absence:
      return Status::not_found;
    case Blame::conflict:
      return Status::conflict;
    case Blame::file:
      return Status::unprocessable;
    case Blame::cluster:
      return Status::unavailable;
    case Blame::call:
      break;
  }
  return Status::bad_request;
}

Response failure_response(const admin::Request& failed, const std::string& message) {
  Json json{{"error", message}};
  for (const zonefile::Diagnostic& fault : failed.faults) {
    json["faults"].push_back({{"line", fault.line}, {"message", fault.cause}});
  }
  return json_response(status_for(failed.blame), json);
}

}  // namespace

/// One call of a route, from the check of its token to its result.
class Api::Call final : private admin::Caller {
 public:
  Call(Api& api, Exchange& exchange, const admin::Declaration& operation, std::optional<wire::Name> zone)
      : api_(api),
        node_(api.services_.node),
        exchange_(exchange),
        operation_(operation),
        route_(*operation.route),
        zone_(std::move(zone)) {}

  ~Call() override {
    if (is_building_) {
      --api_.imports_;
      api_.after_import_();
    }
  }

  dht::Task<Response> run() {
    std::optional<Response> refusal = check_rights();
    if (!refusal && route_.builds_zone) {
      refusal = begin_building();
    }
    if (!refusal) {
      refusal = co_await read_input();
    }
    if (!refusal && writes()) {
      refusal = co_await catch_up();
    }
    if (!refusal) {
      refusal = check_zone();
    }
    if (refusal) {
      co_return std::move(*refusal);
    }
    co_return co_await perform();
  }

 private:
  std::string who() const override { return "the token " + token_.name; }
  void progress(std::string /*sentence*/) override {}
  dht::Task<bool> output(std::string piece) override { return exchange_.stream(master_file_type, std::move(piece)); }

  bool writes() const { return operation_.right != admin::Right::read; }

  std::optional<Response> check_rights() {
    tl::expected<ApiToken, Response> token = authenticate(node_.catalog(), exchange_.request());
    if (!token) {
      return std::move(token.error());
    }
    token_ = std::move(*token);
    return refusal_for(token_, operation_, zone_);
  }

  dht::Task<std::optional<Response>> read_input() {
    tl::expected<std::string, Response> body;
    if (route_.takes_json()) {
      body = co_await exchange_.read_body(max_json_size);
    }
    if (!body) {
      co_return std::move(body.error());
    }
    dht::Result<Json> arguments = read_arguments(operation_, exchange_.request(), *body);
    if (!arguments) {
      co_return error_response(Status::bad_request, arguments.error());
    }
    arguments_ = std::move(*arguments);
    if (route_.takes_master_file) {
      co_return co_await read_master_file();
    }
    co_return std::nullopt;
  }

  /// An import or a rollback holds a whole zone in memory.
  std::optional<Response> begin_building() {
    if (api_.imports_ == max_imports_at_once) {
      return error_response(
          Status::unavailable,
          fmt::format("this node is taking {} imports or rollbacks already; try again shortly", max_imports_at_once));
    }
    ++api_.imports_;
    is_building_ = true;
    return std::nullopt;
  }

  dht::Task<std::optional<Response>> read_master_file() {
    tl::expected<std::string, Response> body = co_await exchange_.read_body(max_master_file_size);
    if (!body) {
      co_return std::move(body.error());
    }
    attachments_.emplace_back(body->begin(), body->end());
    co_return std::nullopt;
  }

  /// A token that was deleted during the upload, or while this node was cut off, must not write.
  dht::Task<std::optional<Response>> catch_up() {
    const dht::Result<> refreshed = co_await node_.cluster().consensus().proposer.refresh();
    if (!refreshed) {
      co_return error_response(Status::unavailable, refreshed.error());
    }
    co_return check_rights();
  }

  std::optional<Response> check_zone() {
    if (!zone_) {
      return std::nullopt;
    }
    arguments_["zone"] = zone_->to_text();
    const ZoneEntry* entry = node_.catalog().find(*zone_);
    if (entry == nullptr && !route_.takes_master_file) {
      return error_response(Status::not_found, fmt::format("there is no zone {}", *zone_));
    }
    if (entry != nullptr && entry->access.is_secondary() && writes()) {
      return error_response(Status::bad_request, refusal_as_secondary(*zone_));
    }
    return std::nullopt;
  }

  dht::Task<Response> perform() {
    admin::Request request{std::string(operation_.name), arguments_, std::move(attachments_), *this, &token_};
    const dht::Result<Json> result = co_await admin::perform(api_.services_, request);
    if (!result) {
      co_return failure_response(request, result.error());
    }
    co_return json_response(Status::ok, *result);
  }

  Api& api_;
  Node& node_;
  Exchange& exchange_;
  const admin::Declaration& operation_;
  const admin::Route& route_;
  std::optional<wire::Name> zone_;
  ApiToken token_;
  Json arguments_;
  std::vector<dht::Bytes> attachments_;
  bool is_building_ = false;
};

Api::Api(admin::Services& services, std::function<void()> after_import)
    : services_(services), after_import_(std::move(after_import)) {}

dht::Task<Response> Api::handle(Exchange& exchange, std::span<const std::string> path) {
  tl::expected<const admin::Declaration*, Response> route = find_route(exchange.request().method, path);
  if (!route) {
    co_return std::move(route.error());
  }
  std::optional<wire::Name> zone;
  if ((*route)->route->has_zone()) {
    const wire::Result<wire::Name> name = wire::parse_unicode_name(path[1]);
    if (!name) {
      co_return error_response(Status::bad_request, "the zone's name is wrong: " + name.error());
    }
    zone = wire::lower_case(*name);
  }
  Call call(*this, exchange, **route, std::move(zone));
  co_return co_await call.run();
}

}  // namespace trihop::resolver::http
