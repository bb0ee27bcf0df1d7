#include "resolver/admin/api/site.h"

#include <map>

#include "resolver/admin/api/openapi.h"
#include "resolver/admin/observe/monitor.h"

namespace trihop::resolver::http {

// The build embeds it.
extern const std::map<std::string_view, std::string_view> dashboard_files;

namespace {

std::string content_type_of(std::string_view file) {
  if (file.ends_with(".svg")) {
    return "image/svg+xml";
  }
  return fmt::format("text/{}; charset=utf-8", file.ends_with(".js") ? "javascript" : file.substr(file.rfind('.') + 1));
}

bool is_under_api(const std::vector<std::string>& path) {
  return path.size() >= 2 && path[0] == "api" && path[1] == "v1";
}

}  // namespace

void Site::open_api(admin::Services& services, std::function<void()> after_import) {
  api_.emplace(services, std::move(after_import));
}

dht::Task<Response> Site::handle(Exchange& exchange) {
  const Request& request = exchange.request();
  if (request.path.size() == 1 && request.path[0] == "metrics") {
    if (request.method != "GET") {
      co_return wrong_method("GET");
    }
    Response response{Status::ok, std::string(observe::metrics_content_type)};
    response.body = co_await monitor_.metrics();
    co_return response;
  }
  if (std::optional<Response> page = public_page(request.path)) {
    co_return request.method == "GET" ? std::move(*page) : wrong_method("GET");
  }
  if (!is_under_api(request.path)) {
    co_return error_response(Status::not_found,
                             "there is no such page; try /, /metrics, /healthz or /api/v1/openapi.json");
  }
  if (!api_) {
    co_return error_response(Status::unavailable, "the node is starting; try again shortly");
  }
  co_return co_await api_->handle(exchange, std::span(request.path).subspan(2));
}

std::optional<Response> Site::public_page(const std::vector<std::string>& path) const {
  if (path.size() == 3 && is_under_api(path) && path[2] == "openapi.json") {
    return Response{Status::ok, std::string(json_type), openapi_text()};
  }
  if (path.size() > 1) {
    return std::nullopt;
  }
  const std::string name = path.empty() ? "index.html" : path[0];
  if (name == "healthz") {
    const observe::Health health = monitor_.health();
    return Response{health.is_healthy ? Status::ok : Status::unavailable, "text/plain; charset=utf-8",
                    health.reason + "\n"};
  }
  const auto file = dashboard_files.find(name);
  if (file == dashboard_files.end()) {
    return std::nullopt;
  }
  return Response{Status::ok, content_type_of(name), std::string(file->second)};
}

}  // namespace trihop::resolver::http
