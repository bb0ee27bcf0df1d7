#pragma once

#include "tools/cli/remote/zone_upload.h"

namespace trihop::tools::cli {

/// The flags by which `import` takes its zones from a server, by AXFR in this process.
struct PullFlags {
  void declare(CommandLine& line);

  /// Stops at the first zone that cannot be had.
  dht::Result<> pull(const std::vector<std::string>& zones, RemoteNode& node, ZoneUpload& upload) const;

  std::optional<dht::Address> server;
  std::optional<std::string> key_file;
};

}  // namespace trihop::tools::cli
