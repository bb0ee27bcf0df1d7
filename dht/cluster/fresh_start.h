#pragma once

#include "dht/cluster/doorkeeper.h"
#include "dht/store/block_store.h"

namespace trihop::dht {

/// Ends a node's present life when it must take another identity or another history. It leaves on the disk what the
/// next start needs, so nothing in memory has to be unlearnt.
class FreshStart {
 public:
  FreshStart(const Environment& environment, Consensus& consensus, const BlockStore& store, Doorkeeper& doorkeeper,
             const DiskContents& contents);

  /// Stops all voting at once, and keeps trying to mark the folder as a copy.
  void renounce(const Peer& witness);

  /// The ledger must be frozen.
  Task<Result<>> adopt(Snapshot snapshot);

  bool is_under_way() const { return freeze_.has_value(); }

  /// Ready when the node is to be opened again from its disk.
  const Future<Done>& due() const { return due_; }

 private:
  Task<> keep_marking();

  Clock& clock_;
  Disk& disk_;
  Ledger& ledger_;
  Runs& runs_;
  const BlockStore& store_;
  Doorkeeper& doorkeeper_;
  Bytes abandoned_votes_;
  std::optional<Ledger::Freeze> freeze_;
  Future<Done> due_;
  Scope marking_;
};

}  // namespace trihop::dht
