#pragma once

#include "dht/repair/repair.h"
#include "dht/store/store_service.h"
#include "dht/store/uploader.h"

namespace trihop::dht {

/// The parts by which one node shares in storing blocks. They are the same above every overlay.
struct Storage {
  Storage(Messenger& messenger, Consensus& consensus, const Overlay& overlay, Router& router, BlockStore& own_store,
          BlockOwner& owner, Duration abandon_after, BrokenRule broken_rule)
      : store(own_store),
        service(messenger, store, overlay),
        fetcher(messenger, store, overlay, router, consensus.roster),
        uploader(messenger, router, consensus.ledger, consensus.roster, broken_rule),
        inventory(messenger.clock(), owner, fetcher),
        handover(messenger, store, overlay, router, consensus.ledger, broken_rule),
        collector(messenger, consensus, store, inventory, owner, abandon_after, broken_rule),
        repair(messenger.clock(), {consensus.ledger, overlay, owner, store, fetcher, inventory, handover, collector}) {}

  BlockStore& store;
  StoreService service;
  Fetcher fetcher;
  Uploader uploader;
  Inventory inventory;
  Handover handover;
  Collector collector;
  Repair repair;
};

}  // namespace trihop::dht
