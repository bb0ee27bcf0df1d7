#pragma once

#include <memory>

#include "dht/consensus/roster.h"
#include "dht/runtime/environment.h"
#include "dht/store/block_store.h"

namespace trihop::dht {

/// Runs the cluster's overlay in this node: keeps its state on disk, and tells it of members that come and go.
class OverlayLink final : private OverlayHost {
 public:
  OverlayLink(const Environment& environment, Messenger& messenger, const Ledger& ledger, const Roster& roster,
              const BlockStore& store, const NodeSettings& settings, const DiskContents& contents);

  Overlay& overlay() { return *overlay_; }
  const Overlay& overlay() const { return *overlay_; }

  /// The members at the seeds' addresses are tried first, as they are the likeliest to be up.
  void start(const std::vector<Address>& seeds);

  void note_charter_changed();

  std::function<void()> on_share_changed;

 private:
  void share_changed() override;
  void save(Bytes state) override;
  std::uint64_t bytes_between(Key first, Key last) const override { return store_.bytes_between(first, last); }
  Task<> write_saved();

  Environment environment_;
  const Ledger& ledger_;
  const Roster& roster_;
  const BlockStore& store_;
  std::vector<WeightedPeer> members_;
  SharedBytes unsaved_;
  Scope saving_;
  std::unique_ptr<Overlay> overlay_;
};

}  // namespace trihop::dht
