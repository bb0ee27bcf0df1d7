#pragma once

#include "dht/consensus/paxos.h"
#include "resolver/catalog/access.h"
#include "resolver/zone/zone_root.h"

namespace trihop::resolver {

/// How far back `zone rollback` and IXFR reach. Versions share their unchanged blocks, so most cost little.
constexpr size_t max_kept_versions = 10;

enum class WriteCause : uint8_t { import, update, rollback, transfer };

std::string_view to_text(WriteCause cause);

struct KeptVersion {
  /// Counts from 1 in each zone.
  uint64_t number = 0;
  ZoneRoot root;
  WriteCause cause = WriteCause::import;

  /// By the writer's calendar; for people only.
  int64_t unix_seconds = 0;

  static auto fields(auto& self) { return std::tie(self.number, self.root, self.cause, self.unix_seconds); }
};

/// For how long running nodes have seen a secondary zone's primaries fail. No calendar goes into it.
struct Lapse {
  dht::Duration time{};
  bool has_expired = false;

  bool operator==(const Lapse&) const = default;
  static auto fields(auto& self) { return std::tie(self.time, self.has_expired); }
};

struct ZoneEntry {
  /// Oldest first, and never none.
  std::vector<KeptVersion> versions;

  /// The position of the decision that made the current version, or that last changed `access`.
  dht::Position changed_at = 0;

  /// If the zone has had dynamic updates since it was last written whole: what it was then. Its blocks are kept, so
  /// that an import can tell which updated records it would discard.
  std::optional<ZoneRoot> before_updates;

  /// Identifies the content of the file that `serve --zone` last loaded.
  std::optional<dht::Digest> watched_file;

  ZoneAccess access;

  Lapse lapse;

  const KeptVersion& current() const { return versions.back(); }

  static auto fields(auto& self) {
    return std::tie(self.versions, self.changed_at, self.before_updates, self.watched_file, self.access, self.lapse);
  }
};

}  // namespace trihop::resolver
