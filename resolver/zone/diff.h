#pragma once

#include <optional>
#include <vector>

#include "resolver/zone/block_set.h"
#include "wire/record_list.h"

namespace trihop::resolver {

/// A record whose TTL has changed is in both lists.
struct RecordChanges {
  wire::RecordList removed;
  wire::RecordList added;

  bool empty() const { return removed.empty() && added.empty(); }
};

/// Streams the difference between two versions of a zone, the SOA record included. It reads only the blocks that
/// differ, and holds a few at a time. Versions with different seeds have nothing in common: every record of the one is
/// removed, and every record of the other added.
class ZoneDiff {
 public:
  /// Without `from`, every record is added.
  ZoneDiff(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, const std::optional<ZoneRoot>& from,
           const ZoneRoot& to);

  /// The changes to some more names; empty at the end. Each call lets the event loop run. Stop after a failure.
  dht::Task<wire::Result<RecordChanges>> next();

 private:
  /// A range of hashes that lies in one bucket of each version.
  struct Stretch {
    BlockPlace range;
    std::optional<BlockLink> from;
    std::optional<BlockLink> to;
  };

  dht::Task<wire::Result<std::vector<Stretch>>> plan();
  dht::Task<wire::Result<>> open_index(std::vector<BlockLink>& links);
  Stretch take_stretch();
  void compare(const Stretch& stretch, RecordChanges& changes);

  dht::Clock& clock_;
  wire::Name apex_;
  BlockSet blocks_;
  bool same_seed_;
  /// What is left of each version, with the lowest hashes at the back.
  std::vector<BlockLink> from_;
  std::vector<BlockLink> to_;
};

}  // namespace trihop::resolver
