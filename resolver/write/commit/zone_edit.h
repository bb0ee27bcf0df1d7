#pragma once

#include "resolver/write/commit/publisher.h"
#include "resolver/zone/editor.h"

namespace trihop::resolver {

/// What changing some names of a zone takes.
struct EditingParts {
  dht::Clock& clock;
  const dht::Ledger& ledger;
  const Catalog& catalog;
  BlockCache& cache;
  Publisher& publisher;
};

/// One attempt to make a zone's next version by editing its current one.
class ZoneEdit final : private CheckedBlockReader {
 public:
  /// The zone must exist.
  ZoneEdit(const EditingParts& parts, const wire::Name& apex);

  ZoneEditor& editor() { return editor_; }

  /// Stores what the editor holds, and moves the zone to it unless another write has got in first. The blocks that
  /// this replaces leave the cache.
  dht::Task<dht::Verdict> publish(WriteCause cause);

  /// The same in two steps, for a caller that publishes several together. A failure is the verdict.
  dht::Task<tl::expected<Publication, dht::Verdict>> prepare(WriteCause cause);
  void conclude(const dht::Verdict& verdict);

 private:
  dht::Task<wire::Result<dht::SharedBytes>> read(dht::BlockRef ref) override;

  EditingParts parts_;
  wire::Name apex_;
  dht::Position base_;

  /// The old version's blocks that the editor has read. A block's key follows from its place in the zone.
  std::map<dht::Key, dht::Digest> read_;
  ZoneEditor editor_;

  /// The blocks that only the new version has, and those of the old one in their places.
  std::vector<dht::Digest> made_;
  std::vector<dht::Digest> replaced_;
};

}  // namespace trihop::resolver
