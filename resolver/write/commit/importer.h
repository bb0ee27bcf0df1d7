#pragma once

#include "dht/runtime/worker.h"
#include "resolver/write/commit/file_memory.h"
#include "resolver/write/commit/import.h"
#include "resolver/write/commit/publisher.h"

namespace trihop::resolver {

/// Replaces whole zones.
class Importer {
 public:
  /// Says whether every block of the zones' current versions is known to be safe. If so, an import leaves out those
  /// that it shares with them; otherwise it checks each, which is how importing a file again heals a zone.
  using SoundnessTest = std::function<dht::Task<bool>()>;

  Importer(dht::Clock& clock, dht::Worker& worker, dht::Ledger& ledger, dht::Proposer& proposer, const Catalog& catalog,
           dht::BlockReader& reader, Publisher& publisher, FileMemory& files, SoundnessTest is_sound);

  /// Each zone changes atomically. All are built and checked before any changes; they then commit a thousand at a time,
  /// and a failure says how many had. Success means durable, and visible on every reachable node.
  dht::Task<ImportOutcome> import(std::vector<ZoneImport> zones, ImportOptions options);

 private:
  struct Staged {
    wire::Name apex;
    BuiltZone built;
  };
  class Run;

  dht::Task<dht::Result<std::vector<Staged>>> build(std::vector<ZoneImport> zones);

  /// Nothing if the zone's `--zone` file is to be imported.
  std::optional<ImportReport> pass_over_file(const Staged& zone) const;
  void remember_file(const Staged& zone, FileVerdict verdict);

  dht::Clock& clock_;
  dht::Worker& worker_;
  dht::Ledger& ledger_;
  dht::Proposer& proposer_;
  const Catalog& catalog_;
  dht::BlockReader& reader_;
  Publisher& publisher_;
  FileMemory& files_;
  SoundnessTest is_sound_;
};

}  // namespace trihop::resolver
