#include "resolver/admin/api/api.h"

#include "dht/runtime/log.h"
#include "resolver/admin/api/rights.h"
#include "resolver/admin/observe/monitor.h"
#include "resolver/admin/operations/access_json.h"
#include "resolver/node/node.h"
#include "wire/text/unicode_name.h"

namespace trihop::resolver::http {
namespace {

using admin::Json;

/// RFC 4027.
constexpr std::string_view master_file_type = "text/dns";

Response json_response(Status status, const Json& json) {
  return {status, std::string(json_type), admin::to_text(json) + "\n"};
}

Status status_for(admin::Blame blame) {
  switch (blame) {
    case admin::Blame::absence:
      return Status::not_found;
    case admin::Blame::conflict:
      return Status::conflict;
    case admin::Blame::file:
      return Status::unprocessable;
    case admin::Blame::cluster:
      return Status::unavailable;
    case admin::Blame::call:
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
  Call(Api& api, Exchange& exchange, const Route& route, std::optional<wire::Name> zone)
      : api_(api), node_(api.services_.node), exchange_(exchange), route_(route), zone_(std::move(zone)) {}

  ~Call() override {
    if (is_building_) {
      --api_.imports_;
      api_.after_import_();
    }
  }

  dht::Task<Response> run() {
    std::optional<Response> refusal = check_rights();
    if (!refusal && (route_.input == Route::Input::master_file || route_.operation == "zone.rollback")) {
      refusal = begin_building();
    }
    if (!refusal) {
      refusal = co_await read_input();
    }
    if (!refusal && route_.writes()) {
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
  void progress(std::string /*sentence*/) override {}
  dht::Task<bool> output(std::string piece) override { return exchange_.stream(master_file_type, std::move(piece)); }

  std::optional<Response> check_rights() {
    tl::expected<ApiToken, Response> token = authenticate(node_.catalog(), exchange_.request());
    if (!token) {
      return std::move(token.error());
    }
    token_ = std::move(*token);
    return refusal_for(token_, route_, zone_);
  }

  dht::Task<std::optional<Response>> read_input() {
    tl::expected<std::string, Response> body;
    if (route_.input == Route::Input::json) {
      body = co_await exchange_.read_body(max_json_size);
    }
    if (!body) {
      co_return std::move(body.error());
    }
    dht::Result<Json> arguments = read_arguments(route_, exchange_.request(), *body);
    if (!arguments) {
      co_return error_response(Status::bad_request, arguments.error());
    }
    arguments_ = std::move(*arguments);
    if (route_.input == Route::Input::master_file) {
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
      return token_.zone ? confine_arguments(node_, *token_.zone, route_, arguments_) : std::nullopt;
    }
    arguments_["zone"] = zone_->to_text();
    const ZoneEntry* entry = node_.catalog().find(*zone_);
    if (entry == nullptr && route_.input != Route::Input::master_file) {
      return error_response(Status::not_found, fmt::format("there is no zone {}", *zone_));
    }
    if (entry != nullptr && entry->access.is_secondary() && route_.writes()) {
      return error_response(Status::bad_request, refusal_as_secondary(*zone_));
    }
    return std::nullopt;
  }

  dht::Task<Response> perform() {
    if (route_.operation == "whoami") {
      co_return json_response(Status::ok, admin::rights_to_json(token_));
    }
    if (route_.operation == "zone.list") {
      arguments_.emplace("limit", admin::usual_page_size);
    }
    admin::Request request{std::string(route_.operation), arguments_, std::move(attachments_), *this};
    admin::Reply reply =
        route_.operation == "activity" ? api_.monitor_.activity() : admin::perform(api_.services_, request);
    dht::Result<Json> result = co_await reply;
    if (!result) {
      co_return failure_response(request, result.error());
    }
    if (route_.writes() && arguments_.value("dry_run", Json()) != true) {
      dht::log::info("the token {} made the call {} on {}", token_.name, route_.operation, *zone_);
    }
    if (token_.zone) {
      confine_result(node_.catalog(), *token_.zone, route_, *result);
    }
    co_return json_response(Status::ok, *result);
  }

  Api& api_;
  Node& node_;
  Exchange& exchange_;
  const Route& route_;
  std::optional<wire::Name> zone_;
  ApiToken token_;
  Json arguments_;
  std::vector<dht::Bytes> attachments_;
  bool is_building_ = false;
};

Api::Api(admin::Services& services, observe::Monitor& monitor, std::function<void()> after_import)
    : services_(services), monitor_(monitor), after_import_(std::move(after_import)) {}

dht::Task<Response> Api::handle(Exchange& exchange, std::span<const std::string> path) {
  tl::expected<const Route*, Response> route = find_route(exchange.request().method, path);
  if (!route) {
    co_return std::move(route.error());
  }
  std::optional<wire::Name> zone;
  if (path.size() > 1) {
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
