#pragma once

#include "dht/overlay/overlay.h"
#include "dht/store/block_store.h"
#include "dht/store/messages.h"

namespace trihop::dht {

/// Opens this node's store to its peers.
class StoreService {
 public:
  StoreService(Messenger& messenger, BlockStore& store, const Overlay& overlay);

  /// From now on the node stores and vouches for nothing more, as when it is leaving. It still serves reads.
  void close() { closed_ = true; }

 private:
  Task<Result<Done>> on_put(Peer from, PutBlocks put);
  Task<Result<std::vector<Claim>>> on_claim(Peer from, ClaimBlocks claim);
  Task<Result<RoomReply>> on_ask_room(Peer from, AskRoom ask);

  template <Lane by>
  Task<Result<SharedBytes>> on_fetch(Peer /*from*/, FetchBlock<by> fetch) {
    co_return co_await store_.read(fetch.ref);
  }

  tl::unexpected<std::string> refusal(std::string_view why) const;

  Peer self_;
  BlockStore& store_;
  const Overlay& overlay_;
  bool closed_ = false;
  Service service_;
};

}  // namespace trihop::dht
