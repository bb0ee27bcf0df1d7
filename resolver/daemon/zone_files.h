#pragma once

#include "resolver/daemon/serve_options.h"
#include "resolver/node/node.h"

namespace trihop::resolver {

/// Imports the files of `serve --zone`, each by itself, and none that could take back a later write unless it has been
/// edited. A file that has faults, or is held back, is logged and is a problem, and its zone stays as it was.
class ZoneFiles {
 public:
  ZoneFiles(Node& node, std::vector<ZoneFile> files);

  /// False if a file has faults, or the cluster did not take it.
  dht::Task<bool> load();

  /// Loads again after each request_reload(), and when a cluster that could not be written can be again. Notifies
  /// `loaded` each time. It never ends: cancel it.
  dht::Task<> keep_loading(dht::Signal& loaded);
  void request_reload();

 private:
  struct Watched {
    ZoneFile file;
    ProblemSource problem;
  };

  dht::Task<bool> load_file(Watched& watched);
  void note_failure(Watched& watched, std::string cause, std::string cure);
  void note_held_back(Watched& watched, const ImportReport& report);
  std::string subject_of(const ZoneFile& file) const;
  dht::Task<bool> cluster_is_writable();

  Node& node_;
  std::vector<Watched> files_;

  /// The file of each zone that the latest load() has come to.
  std::map<wire::Name, std::string> paths_;

  bool reload_is_due_ = false;
  bool awaits_quorum_ = false;
  dht::Signal requested_;
};

}  // namespace trihop::resolver
