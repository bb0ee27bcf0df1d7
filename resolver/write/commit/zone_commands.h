#pragma once

#include "dht/repair/collector.h"
#include "resolver/write/commit/importer.h"

namespace trihop::resolver {

/// The error for a zone that the catalog lacks.
tl::unexpected<std::string> no_such_zone(wire::NameView apex);

/// The operator's changes to the catalog, other than imports. Success means durable, and visible on every reachable
/// node.
class ZoneCommands {
 public:
  /// Gives the edits to make to the catalog as it then is, or fails. It may be called several times.
  using Draft = std::function<dht::Result<std::vector<CatalogEdit>>(const Catalog&)>;

  ZoneCommands(dht::Clock& clock, dht::Proposer& proposer, dht::Collector& collector, const Catalog& catalog,
               dht::BlockReader& reader, Importer& importer);

  /// For edits that involve no blocks, such as keys and access rules.
  dht::Task<dht::Result<>> edit(Draft draft);

  dht::Task<dht::Result<>> delete_zone(wire::Name apex);

  /// Makes a new version with the records of a kept one, by default the one before the current. Its serial is the next
  /// after the current, so that secondaries follow; only a signed zone keeps its old serial, which its signature
  /// covers.
  dht::Task<ImportOutcome> roll_back(wire::Name apex, std::optional<uint64_t> version);

 private:
  dht::Task<dht::Result<wire::RecordList>> read_with_serial(wire::Name apex, ZoneRoot root, uint32_t serial);

  dht::Clock& clock_;
  dht::Proposer& proposer_;
  dht::Collector& collector_;
  const Catalog& catalog_;
  dht::BlockReader& reader_;
  Importer& importer_;
};

}  // namespace trihop::resolver
