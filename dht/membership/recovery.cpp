#include "dht/membership/recovery.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

constexpr Duration survivor_timeout = 3s;

/// Each survivor fetches the whole catalog. One that takes longer follows all the same.
constexpr Duration following_span = 10s;
constexpr Duration following_poll_interval = 50ms;

/// Keeps the survivors, at the addresses where they answered, and no one else.
RosterChange roster_of_survivors(const Charter& charter, const std::vector<Peer>& survivors) {
  RosterChange change{.keepers = std::vector<NodeId>()};
  for (const auto& [id, member] : charter.members) {
    if (!contains(survivors, id)) {
      change.remove.push_back(id);
    }
  }
  for (const Peer& peer : survivors) {
    const auto recorded = charter.members.find(peer.id);
    Member& member = change.set[peer.id] = recorded == charter.members.end() ? Member() : recorded->second;
    member.address = peer.address;
    if (change.keepers->size() < max_keepers && !member.leaving && !charter.is_barred(peer.id)) {
      change.keepers->push_back(peer.id);
    }
  }
  if (change.keepers->empty()) {
    change.keepers->push_back(survivors.front().id);
  }
  return change;
}

}  // namespace

Recovery::Recovery(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat, Forks& forks,
                   LevelRise& level_rise)
    : messenger_(messenger),
      random_(random),
      consensus_(consensus),
      heartbeat_(heartbeat),
      forks_(forks),
      level_rise_(level_rise) {}

Task<Result<std::vector<Peer>>> Recovery::recover() {
  Ledger& ledger = consensus_.ledger;
  const Result<std::vector<Peer>> survivors = co_await gather_survivors();
  if (!survivors) {
    co_return survivors;
  }
  const Milestone base = ledger.lineage().last;
  co_await forks_.await_meetings();
  Result<> ready = check_is_needed(*survivors);
  if (ready && ledger.level() == first_level) {
    ready = co_await level_rise_.prepare(*survivors);
  }
  if (!ready) {
    co_return tl::unexpected(ready.error());
  }
  const Result<std::optional<Bytes>> vote = co_await find_open_vote(*survivors);
  if (!vote) {
    co_return tl::unexpected(vote.error());
  }

  // The vote is applied together with the recovery, since by itself it would pass for chosen.
  std::vector<SharedBytes> decisions;
  Charter charter = ledger.charter();
  Decision decision{.author = random_.next() | 1, .parent = base.hash};
  if (const std::optional<Decision> adopted = *vote ? ledger.read(**vote) : std::nullopt) {
    decisions.push_back(share(**vote));
    charter.apply(adopted->change);
    decision.parent = adopted->milestone(base.position + 1, **vote).hash;
  }
  Change& change = decision.change;
  change.roster = roster_of_survivors(charter, *survivors);
  change.unbar = *change.roster->keepers;
  if (charter.level == first_level) {
    change.new_level = latest_level;
  }
  change.recovery = RecoveryRecord{decision.author, base.position};
  for (const Peer& peer : *survivors) {
    change.recovery->survivors.push_back(peer.id);
  }
  std::vector<Peer> dropped;
  for (const NodeId id : change.roster->remove) {
    dropped.push_back({id, charter.members.at(id).address});
    change.recovery->dropped.push_back(dropped.back().address);
  }
  decisions.push_back(share(encode(decision)));

  if (ledger.lineage().last == base) {
    co_await ledger.learn(base.position + 1, std::move(decisions));
  }
  if (ledger.lineage().epoch() != decision.author) {
    co_return failure("the catalog has changed meanwhile, so nothing was recovered; see `trihop status`");
  }
  consensus_.follower.forget_lag();
  if (const Result<> durable = co_await ledger.make_durable(); !durable) {
    co_return tl::unexpected(durable.error());
  }
  co_await await_followers(*survivors);
  co_return dropped;
}

Result<> Recovery::check_is_needed(const std::vector<Peer>& survivors) const {
  if (const std::optional<Peer> rival = forks_.living_rival()) {
    return failure(
        "the cluster takes writes at {}, with another history; run `trihop rejoin` here to follow that, or, to keep "
        "this one, first run `trihop rejoin --force` on each node of that side",
        to_string(rival->address));
  }
  const std::vector<NodeId>& keepers = consensus_.ledger.charter().keepers;
  const auto survives = [&survivors](NodeId node) { return contains(survivors, node); };
  if (static_cast<std::size_t>(std::count_if(keepers.begin(), keepers.end(), survives)) >=
      majority_of(keepers.size())) {
    return failure("most keepers are up, so there is nothing to recover; `trihop remove` forgets a dead node");
  }
  return {};
}

/// A survivor's vote may be all that is left of an acknowledged write.
Task<Result<std::optional<Bytes>>> Recovery::find_open_vote(std::vector<Peer> survivors) {
  const Position open = consensus_.ledger.position() + 1;
  Replies<AskVote> replies(messenger_);
  replies.ask_all(survivors, {}, survivor_timeout);
  Tally<Bytes> tally(consensus_.ledger.charter().keepers);
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (!arrival.reply) {
      co_return failure("{}; nothing was recovered, so try again", arrival.reply.error());
    }
    if (arrival.reply->position == open) {
      tally.count(arrival.peer.id, *arrival.reply);
    }
  }
  co_return tally.value_to_adopt();
}

/// A pulse shows a survivor that there is a recovery, and is answered once it follows that.
Task<> Recovery::await_followers(std::vector<Peer> survivors) {
  Clock& clock = messenger_.clock();
  const Instant deadline = clock.now() + following_span;
  while (true) {
    co_await heartbeat_.find_fit(survivors, max_members);
    std::erase_if(survivors, [this](const Peer& peer) { return !messenger_.health().is_suspect(peer.id); });
    if (survivors.empty() || clock.now() >= deadline) {
      co_return;
    }
    co_await clock.sleep(following_poll_interval);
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
