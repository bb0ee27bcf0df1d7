#pragma once

#include "resolver/admin/declaration/operation.h"
#include "resolver/transport/http/exchange.h"

namespace trihop::resolver::http {

/// Performs the calls under /api/v1 for those who have a token, by way of the admin operations.
class Api {
 public:
  /// The largest edit, with records of a kilobyte each.
  static constexpr std::size_t max_json_size = 1 << 20;

  /// Some three million records. The text is held in memory, which `trihop import` does not do.
  static constexpr std::size_t max_master_file_size = 128 << 20;

  /// Bounds the memory that they take. The worker builds one zone at a time anyway.
  static constexpr std::size_t max_imports_at_once = 4;

  Api(admin::Services& services, std::function<void()> after_import);

  /// `path` is what follows /api/v1.
  dht::Task<Response> handle(Exchange& exchange, std::span<const std::string> path);

 private:
  class Call;

  admin::Services& services_;
  std::function<void()> after_import_;
  std::size_t imports_ = 0;
};

}  // namespace trihop::resolver::http
