#pragma once

#include "dht/consensus/roster.h"
#include "dht/lookup/router.h"
#include "dht/runtime/broken_rule.h"
#include "dht/store/block_store.h"
#include "dht/store/messages.h"

namespace trihop::dht {

/// Gives blocks that this node no longer holds to the nodes that do.
///
/// A copy is dropped only when a full set of other nodes have each confirmed a sound copy and that they are its
/// holders, and this node has vouched for it to nobody meanwhile. So two nodes that disagree about the holders cannot
/// each drop their copy on the other's word.
class Handover {
 public:
  Handover(Messenger& messenger, BlockStore& store, const Overlay& overlay, Router& router, const Ledger& ledger,
           BrokenRule broken_rule);

  /// Tries once. What could not be handed over is still in the store afterwards. Gives the bytes that it sent.
  Task<std::uint64_t> hand_over(std::vector<BlockRef> refs, bool leaving);

 private:
  struct Round {
    Stamp stamp = 0;
    std::map<BlockRef, std::size_t> confirmations;
    std::uint64_t bytes_sent = 0;
  };

  Task<> offer(Peer holder, std::vector<BlockRef> refs, Round& round);
  Task<bool> send(Peer holder, std::span<const BlockRef> refs, Round& round);
  Task<std::vector<BlockRef>> confirm(Peer holder, std::vector<BlockRef> refs, Round& round);
  std::size_t full_set(bool leaving) const;

  Messenger& messenger_;
  BlockStore& store_;
  const Overlay& overlay_;
  Router& router_;
  const Ledger& ledger_;
  BrokenRule broken_rule_;
};

}  // namespace trihop::dht
