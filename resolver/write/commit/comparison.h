#pragma once

#include <set>

#include "resolver/zone/diff.h"

namespace trihop::resolver {

/// How a new version differs from the one that it replaces. The SOA record counts only if more than its serial changed.
struct ChangeSummary {
  /// Enough to read at a glance.
  static constexpr size_t max_samples = 20;

  uint64_t added = 0;
  uint64_t removed = 0;

  /// The first few of each.
  RecordChanges samples;
};

/// Reads the blocks of a version that is not stored yet, and all others from the cluster.
class StagedReader final : public dht::BlockReader {
 public:
  StagedReader(const std::vector<dht::Block>& staged, dht::BlockReader& stored);

  dht::Task<wire::Result<dht::SharedBytes>> read(dht::BlockRef ref) override;

 private:
  std::map<dht::Digest, dht::SharedBytes> staged_;
  dht::BlockReader& stored_;
};

dht::Task<wire::Result<ChangeSummary>> summarise_changes(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                         ZoneRoot from, ZoneRoot to);

/// The changes from `first` to `second`, the SOA record aside, that going on to `third` would take back.
dht::Task<wire::Result<ChangeSummary>> summarise_undone(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                        ZoneRoot first, ZoneRoot second, ZoneRoot third);

/// The digests of all blocks of a version. It reads the index blocks only.
dht::Task<wire::Result<std::set<dht::Digest>>> digests_of(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                          ZoneRoot root);

}  // namespace trihop::resolver
