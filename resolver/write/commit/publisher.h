#pragma once

#include "dht/consensus/proposer.h"
#include "dht/store/uploader.h"
#include "resolver/catalog/catalog.h"
#include "resolver/query/cache/block_cache.h"
#include "resolver/write/commit/failed_writes.h"

namespace trihop::resolver {

/// New versions of some zones, to take effect together.
struct Publication {
  /// The ledger's position when the writer looked at the zones.
  dht::Position base = 0;

  /// Each AddVersion among them is a compare-and-swap against `base`.
  std::vector<CatalogEdit> edits;

  /// At least those of the new versions' blocks that the versions at `base` lack.
  std::vector<dht::Block> blocks;

  /// Many of the blocks may be stored already.
  bool ask_first = false;

  std::function<void(size_t blocks)> on_progress;

  /// If set, it is tested with each compare-and-swap, and its failure withdraws the write.
  std::function<dht::Result<>()> condition;

  /// Nobody would miss the edits, were they lost with a history.
  bool is_upkeep = false;
};

struct Published {
  /// `withdrawn` means that another write to one of the zones got in first: rebuild on its version, and try again.
  dht::Verdict verdict;
  dht::UploadSummary upload;
};

/// The one way by which a zone changes: store the new blocks, then move its root in the catalog.
class Publisher {
 public:
  Publisher(dht::Clock& clock, dht::Ledger& ledger, dht::Proposer& proposer, dht::Uploader& uploader,
            const Catalog& catalog, BlockCache& cache);

  /// Ends when this node serves the write. Acknowledge it only once the verdict's `visible` is ready. The
  /// blocks of a write that is refused are freed soon after, on every node.
  dht::Task<Published> publish(Publication publication);

  /// As publish() for each, of different zones, but with one upload and one decision. Each is withdrawn by itself; any
  /// other failure is common to all. The first one's `ask_first` and `on_progress` count, and each gets the summary of
  /// the whole upload.
  dht::Task<std::vector<Published>> publish_together(std::vector<Publication> publications);

  /// The seed of the zone's name hash. It is the same on every node and for every version, and outsiders cannot know
  /// it.
  uint64_t seed_for(wire::NameView apex) const;

 private:
  dht::Result<> check(const Publication& publication) const;

  dht::Clock& clock_;
  dht::Ledger& ledger_;
  dht::Proposer& proposer_;
  dht::Uploader& uploader_;
  const Catalog& catalog_;
  BlockCache& cache_;
  FailedWrites failed_writes_{clock_, proposer_, catalog_};
};

}  // namespace trihop::resolver
