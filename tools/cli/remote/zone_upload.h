#pragma once

#include <unordered_map>

#include "tools/cli/remote/remote_node.h"
#include "zonefile/zone.h"

namespace trihop::tools::cli {

/// The flags of every command that replaces zones.
struct ImportFlags {
  void declare(CommandLine& line);
  Json to_json() const;

  bool dry_run = false;
  bool discard_updates = false;
};

/// Zones that were read in this process, on their way to a node. One faulty zone keeps all from being sent.
class ZoneUpload {
 public:
  explicit ZoneUpload(RemoteNode& node) : node_(node) {}

  /// Prints the report's faults and warnings. `source` names where it was read.
  void add(const std::string& source, zonefile::Report report);

  /// Calls an operation with the zones' names as its argument `zones`, and their records as its attachments, and
  /// prints what changed.
  Exit send(std::string_view operation, Json arguments);

 private:
  RemoteNode& node_;
  std::unordered_map<wire::Name, std::string> sources_;
  Json names_ = Json::array();
  std::vector<dht::Bytes> records_;
  std::size_t faulty_ = 0;
};

/// Prints the result of an operation that replaces zones, with its warnings.
Exit print_zone_changes(const RemoteNode& node, const dht::Result<Json>& result);

}  // namespace trihop::tools::cli
