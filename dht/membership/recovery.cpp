#include "dht/membership/recovery.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

/// More decisions than a cluster makes in centuries, so that nothing the old keepers decide can overtake a recovery.
constexpr Position recovery_leap = Position{1} << 44;

constexpr Duration survivor_timeout = 3s;

}  // namespace

Recovery::Recovery(Messenger& messenger, Random& random, Consensus& consensus)
    : messenger_(messenger), random_(random), consensus_(consensus) {}

Task<Result<std::vector<Peer>>> Recovery::recover() {
  const Result<std::vector<Peer>> survivors = co_await gather_survivors();
  if (!survivors) {
    co_return survivors;
  }
  const std::vector<NodeId> keepers = consensus_.ledger.charter().keepers;
  const auto survives = [&survivors](NodeId node) { return contains(*survivors, node); };
  if (static_cast<std::size_t>(std::count_if(keepers.begin(), keepers.end(), survives)) >=
      majority_of(keepers.size())) {
    co_return failure("most keepers are up, so there is nothing to recover; `trihop remove` forgets a dead node");
  }

  co_await adopt_open_vote(*survivors);
  Snapshot snapshot = consensus_.ledger.snapshot();
  // The random part keeps two recoveries on two sides of a partition apart, so that one of them wins when they meet.
  snapshot.position = (snapshot.position / recovery_leap + 1) * recovery_leap + random_.below(recovery_leap / 2);
  Charter& charter = snapshot.charter;
  std::vector<Peer> dropped = consensus_.roster.others();
  std::erase_if(dropped, [&survives](const Peer& peer) { return survives(peer.id); });
  for (const Peer& peer : dropped) {
    charter.members.erase(peer.id);
  }
  charter.keepers.clear();
  for (const Peer& peer : *survivors) {
    Member& member = charter.members[peer.id];
    member.address = peer.address;
    if (charter.keepers.size() < max_keepers && (!member.leaving || charter.keepers.empty())) {
      charter.keepers.push_back(peer.id);
    }
  }

  const Position position = snapshot.position;
  Result<> installed = co_await consensus_.ledger.install(std::move(snapshot));
  if (installed) {
    installed = co_await consensus_.ledger.make_durable();
  }
  if (!installed) {
    co_return tl::unexpected(installed.error());
  }
  const Future<Done> visible = consensus_.announcer.announce(position);
  co_await visible.get();
  co_return dropped;
}

/// A survivor's vote may be all that is left of an acknowledged write.
Task<> Recovery::adopt_open_vote(std::vector<Peer> survivors) {
  const Position open = consensus_.ledger.position() + 1;
  Replies<AskVote> replies(messenger_);
  replies.ask_all(survivors, {}, survivor_timeout);
  Tally<Bytes> tally(consensus_.ledger.charter().keepers);
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (arrival.reply && arrival.reply->position == open) {
      tally.count(arrival.peer.id, *arrival.reply);
    }
  }
  if (tally.value_to_adopt()) {
    std::vector<SharedBytes> decisions(1, share(*tally.value_to_adopt()));
    co_await consensus_.ledger.learn(open, std::move(decisions));
  }
}

/// This node first, then the members that answer, with the ledger brought up to the furthest of them.
Task<Result<std::vector<Peer>>> Recovery::gather_survivors() {
  std::vector<Peer> survivors(1, messenger_.self());
  std::vector<Peer> asked;
  Replies<AskStanding> replies(messenger_);
  while (true) {
    // Catching up may bring members that this node did not know.
    for (const Peer& peer : consensus_.roster.others()) {
      if (!contains(asked, peer.id)) {
        asked.push_back(peer);
        replies.ask(peer, {}, survivor_timeout);
      }
    }
    if (replies.outstanding() == 0) {
      co_return survivors;
    }
    const auto arrival = co_await replies.next();
    if (arrival.reply) {
      if (const Result<> caught_up = co_await consensus_.follower.catch_up(arrival.peer, arrival.reply->position);
          !caught_up) {
        co_return tl::unexpected(caught_up.error());
      }
      survivors.push_back(arrival.peer);
    }
  }
}

}  // namespace trihop::dht
