#pragma once

#include "dht/consensus/keeper.h"
#include "dht/consensus/proposer.h"
#include "dht/runtime/environment.h"

namespace trihop::dht {

/// The parts by which one node shares in the catalog.
struct Consensus {
  Consensus(const Environment& environment, Messenger& messenger, Ledger& opened_ledger, const DiskContents& contents,
            DecisionVote vote, BrokenRule broken_rule)
      : ledger(opened_ledger),
        roster(ledger, messenger.self()),
        runs(environment.clock, environment.disk, environment.random, contents),
        follower(messenger, ledger),
        keeper(messenger, environment.disk, ledger, follower, runs, std::move(vote)),
        announcer(messenger, ledger, roster),
        proposer(messenger, environment.random, ledger, roster, follower, announcer, broken_rule) {}

  Ledger& ledger;
  Roster roster;
  Runs runs;
  Follower follower;
  Keeper keeper;
  Announcer announcer;
  Proposer proposer;
};

}  // namespace trihop::dht
