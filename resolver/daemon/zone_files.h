#pragma once

#include "resolver/daemon/serve_options.h"
#include "resolver/node/node.h"

namespace trihop::resolver {

/// Imports the files of `serve --zone`, each by itself and only if its records have changed since it was last imported
/// this way. A file with faults is logged, and its zone stays as it was.
class ZoneFiles {
 public:
  ZoneFiles(Node& node, std::vector<ZoneFile> files);

  /// Whether every file is now loaded.
  dht::Task<bool> load();

  /// Loads again after each request_reload(), and when a cluster that could not be written can be again. Notifies
  /// `loaded` each time. It never ends: cancel it.
  dht::Task<> keep_loading(dht::Signal& loaded);
  void request_reload();

 private:
  dht::Task<bool> load_file(const ZoneFile& file);
  dht::Task<bool> cluster_is_writable();

  Node& node_;
  std::vector<ZoneFile> files_;
  bool reload_is_due_ = false;
  bool awaits_quorum_ = false;
  dht::Signal requested_;
};

}  // namespace trihop::resolver
