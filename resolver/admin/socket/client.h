#pragma once

#include <functional>
#include <string_view>

#include "dht/runtime/time.h"
#include "resolver/admin/request.h"

namespace trihop::resolver::admin {

struct CallOptions {
  /// Each is freed as soon as it has been sent.
  std::vector<dht::Bytes> attachments;

  std::function<void(std::string_view)> on_progress;

  /// A failure ends the call.
  std::function<dht::Result<>(std::string_view)> on_output;

  /// How long the node may be silent: ten heartbeats.
  dht::Duration patience = std::chrono::seconds(20);
};

/// Performs an operation at the node that runs in a data folder, and blocks until it has ended.
dht::Result<Json> call(const std::string& data_folder, std::string_view operation, const Json& arguments,
                       CallOptions options = {});

}  // namespace trihop::resolver::admin
