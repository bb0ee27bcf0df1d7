#pragma once

#include "resolver/admin/operations/parts/zone_upload.h"

namespace trihop::resolver::admin {

/// The flags by which `import` takes its zones from a server, by AXFR in the terminal's process.
struct PullFlags {
  void declare_in(Declaration& it);

  /// Stops at the first zone that cannot be had.
  dht::Result<> pull(const std::vector<std::string>& zones, Terminal& terminal, ZoneUpload& upload) const;

  std::optional<ServerAddress> server;
  std::optional<std::string> key_file;
};

}  // namespace trihop::resolver::admin
