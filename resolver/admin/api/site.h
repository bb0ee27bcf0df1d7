#pragma once

#include <optional>

#include "resolver/admin/api/api.h"

namespace trihop::resolver::http {

/// Everything that --http serves. The dashboard's files, the API's description, /metrics and /healthz need no token,
/// name no zone, and are there while the node starts.
class Site {
 public:
  explicit Site(observe::Monitor& monitor) : monitor_(monitor) {}

  /// Until this, calls of the API get 503.
  void open_api(admin::Services& services, std::function<void()> after_import);

  dht::Task<Response> handle(Exchange& exchange);

 private:
  std::optional<Response> public_page(const std::vector<std::string>& path) const;

  observe::Monitor& monitor_;
  std::optional<Api> api_;
};

}  // namespace trihop::resolver::http
