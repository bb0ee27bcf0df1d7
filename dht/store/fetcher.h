#pragma once

#include <unordered_map>

#include "dht/consensus/roster.h"
#include "dht/lookup/router.h"
#include "dht/store/block_store.h"
#include "dht/store/messages.h"

namespace trihop::dht {

struct FetchCounters {
  std::uint64_t from_disk = 0;
  std::uint64_t from_peers = 0;

  /// Fetches that the holders could not serve, so that all members were asked.
  std::uint64_t searches = 0;

  std::uint64_t failures = 0;
};

/// Finds a block: in this node's store, at its holders, or failing that at any member, since a copy may be with a
/// stand-in or a former holder. A slow node is passed over after a few round trips, though its reply is still taken.
class Fetcher final : public BlockReader {
 public:
  Fetcher(Messenger& messenger, BlockStore& store, const Overlay& overlay, Router& router, const Roster& roster);

  /// For someone who is waiting.
  Task<Result<SharedBytes>> read(BlockRef ref) override;

  /// For upkeep: by the bulk lane, and with more patience.
  Task<Result<SharedBytes>> read_in_background(BlockRef ref);

  const FetchCounters& counters() const { return counters_; }

 private:
  template <Lane by>
  class Hunt;

  template <Lane by>
  Task<Result<SharedBytes>> fetch(BlockRef ref);

  std::vector<Peer> known_holders(Key key) const;
  void remember_holders(Key key, const std::vector<Peer>& holders);

  Messenger& messenger_;
  BlockStore& store_;
  const Overlay& overlay_;
  Router& router_;
  const Roster& roster_;
  std::unordered_map<Key, std::vector<Peer>> remembered_holders_;
  std::size_t search_calls_ = 0;
  FetchCounters counters_;
};

}  // namespace trihop::dht
