#pragma once

#include <unordered_map>
#include "resolver/admin/operations/parts/zone_changes.h"
#include "zonefile/zone.h"

namespace trihop::resolver::admin {

/// An operation whose command reads zones, and sends their records to the node as attachments.
class ZoneUpload : public ZoneReplacement {
 public:
  /// In the terminal: prints the report's faults and warnings, and keeps its zone. `source` names where it was read.
  void add_zone(Terminal& terminal, const std::string& source, zonefile::Report report);

 protected:
  /// What to do with a zone that the cluster has as a secondary, whose records only its primaries may change.
  enum class Secondaries { refuse, pass_over };

  /// The zones, and the flags of an import.
  void declare_upload(Declaration& it);

  /// In the terminal. One faulty zone keeps all from being sent.
  dht::Result<> send_zones(Terminal& terminal);

  /// In the node.
  Reply import_attached(Services& services, Request& request, Secondaries secondaries);

  std::vector<wire::Name> zones_;

 private:
  std::unordered_map<wire::Name, std::string> sources_;
  std::vector<dht::Bytes> records_;
  std::size_t faulty_ = 0;
};

}  // namespace trihop::resolver::admin
