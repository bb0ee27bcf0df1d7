#include "dht/forks/forks.h"

#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

constexpr Duration outline_timeout = 3s;

/// Covers the other side's attempt to reach its keepers.
constexpr Duration majority_timeout = 15s;

constexpr Duration meeting_interval = 1s;

/// A rival that misses this many meetings in a row is forgotten, until it is heard from again.
constexpr int meetings_to_forget = 5;

/// Most forks are settled by then, and need nobody.
constexpr Duration fork_reported_after = 3s;

constexpr std::size_t max_strangers = 2 * max_members;

}  // namespace

Forks::Forks(Messenger& messenger, Consensus& consensus, BrokenRule broken_rule)
    : messenger_(messenger),
      consensus_(consensus),
      ledger_(consensus.ledger),
      broken_rule_(broken_rule),
      met_(messenger.clock()),
      changes_(messenger.clock()),
      meetings_(messenger.clock()),
      service_(messenger) {
  service_.serve(this, &Forks::on_ask);
}

void Forks::note_stranger(const Peer& peer) {
  if (const auto known = strangers_.find(peer.id); known != strangers_.end()) {
    known->second.peer = peer;
  } else if (peer.id != messenger_.self().id && strangers_.size() < max_strangers) {
    strangers_.emplace(peer.id, Stranger{peer});
    meetings_.spawn(keep_meeting(peer.id));
  }
}

Task<> Forks::await_meetings() {
  while (std::any_of(strangers_.begin(), strangers_.end(), [](const auto& known) { return !known.second.was_met; })) {
    co_await met_.wait();
  }
}

bool Forks::is_rival(NodeId node) const {
  const auto known = strangers_.find(node);
  return known != strangers_.end() && known->second.outline &&
         known->second.outline->cluster_id == ledger_.charter().cluster_id;
}

bool Forks::has_rivals() const {
  return std::any_of(strangers_.begin(), strangers_.end(), [this](const auto& known) { return is_rival(known.first); });
}

std::optional<Peer> Forks::living_rival() const {
  for (const auto& [id, stranger] : strangers_) {
    if (stranger.outline && stranger.outline->has_majority && has_a_claim(*stranger.outline)) {
      return stranger.peer;
    }
  }
  return std::nullopt;
}

std::optional<Peer> Forks::any_rival() const {
  std::optional<Peer> rival = living_rival();
  for (const auto& [id, stranger] : strangers_) {
    if (!rival && stranger.outline && has_a_claim(*stranger.outline)) {
      rival = stranger.peer;
    }
  }
  return rival;
}

Task<Result<>> Forks::give_way_to(Peer peer) {
  return give_way(peer, std::nullopt);
}

std::vector<Problem> Forks::problems() const {
  std::vector<Problem> problems;
  for (const auto& [id, stranger] : strangers_) {
    if (is_reported(stranger)) {
      problems.push_back(problem_with(stranger));
    }
  }
  return problems;
}

bool Forks::has_problem_with(const Address& address) const {
  return std::any_of(strangers_.begin(), strangers_.end(), [this, &address](const auto& known) {
    return known.second.peer.address == address && is_reported(known.second);
  });
}

Task<Result<Outline>> Forks::on_ask(Peer from, AskOutline ask) {
  bool has_majority = false;
  if (ask.with_majority) {
    const Result<> refreshed = co_await consensus_.proposer.refresh();
    has_majority = refreshed.has_value();
  }
  co_return own_outline(from, has_majority);
}

Outline Forks::own_outline(const Peer& asker, bool has_majority) const {
  const Charter& charter = ledger_.charter();
  Outline outline{.cluster_id = charter.cluster_id,
                  .node = messenger_.self().id,
                  .lineage = ledger_.lineage(),
                  .has_majority = has_majority,
                  .holds_nothing = host.holds_nothing(),
                  .members = static_cast<std::uint32_t>(charter.members.size())};
  outline.lists_asker = std::any_of(charter.members.begin(), charter.members.end(),
                                    [&asker](const auto& member) { return member.second.address == asker.address; });
  if (const Bytes* vote = consensus_.keeper.open_vote()) {
    if (const std::optional<Decision> decision = ledger_.read(*vote); decision && decision->change.is_write()) {
      outline.open_write = decision->milestone(ledger_.position() + 1, *vote);
    }
  }
  return outline;
}

Task<> Forks::keep_meeting(NodeId id) {
  Stranger& stranger = strangers_.at(id);
  int missed = 0;
  do {
    const bool answered = co_await meet(stranger);
    missed = answered ? 0 : missed + 1;
    stranger.was_met = true;
    met_.notify();
    co_await messenger_.clock().sleep(meeting_interval);
  } while (stranger.outline && missed < (is_rival(id) ? meetings_to_forget : 1));
  strangers_.erase(id);
}

Task<bool> Forks::meet(Stranger& stranger) {
  const Peer peer = stranger.peer;
  AskOutline ask;
  Result<Outline> theirs = co_await messenger_.call(peer, ask, outline_timeout);
  if (!theirs) {
    co_return false;
  }
  const Outline mine = own_outline(peer, false);
  const Kinship kinship = kinship_of(mine, *theirs);
  if (kinship == Kinship::behind) {
    static_cast<void>(co_await follow(peer));
  }
  if (kinship == Kinship::other_cluster ? !theirs->lists_asker && !mine.lists_asker : kinship != Kinship::apart) {
    stranger.outline.reset();
    co_return true;
  }

  if (!stranger.outline) {
    stranger.outline = *theirs;
    stranger.apart_since = messenger_.clock().now();
  }
  if (!has_a_claim(*theirs)) {
    stranger.outline = *theirs;
    co_return true;
  }
  consensus_.follower.forget_lag();
  Result<> refreshed;
  Scope own_keepers(messenger_.clock());
  own_keepers.spawn_into(refreshed, consensus_.proposer.refresh());
  ask.with_majority = true;
  theirs = co_await messenger_.call(peer, ask, majority_timeout);
  co_await own_keepers.join();
  if (!theirs) {
    co_return false;
  }
  stranger.outline = *theirs;
  stranger.obstacle.reset();
  if (should_give_way(own_outline(peer, refreshed.has_value()), *theirs)) {
    std::optional<std::pair<bool, Outline>> weighed(std::in_place, refreshed.has_value(), std::move(*theirs));
    if (const Result<> given = co_await give_way(peer, std::move(weighed)); !given) {
      stranger.obstacle = given.error();
    }
  }
  co_return true;
}

Task<Result<>> Forks::follow(Peer peer) {
  const std::uint64_t epoch = ledger_.lineage().epoch();
  Turns::Ticket ticket(changes_);
  co_await ticket.turn();
  if (ledger_.lineage().epoch() != epoch) {
    co_return {};
  }
  Result<Snapshot> snapshot = co_await fetch_snapshot(messenger_, peer);
  if (!snapshot) {
    co_return tl::unexpected(snapshot.error());
  }
  // This node may have voted or learnt meanwhile.
  co_await ledger_.flush();
  const Outline theirs{snapshot->charter.cluster_id, peer.id, snapshot->lineage};
  if (kinship_of(own_outline(peer, false), theirs) != Kinship::behind) {
    co_return {};
  }
  log::warning("the cluster was recovered at {}, and this node follows that", to_string(peer.address));
  co_return co_await ledger_.install(std::move(*snapshot));
}

bool Forks::should_give_way(const Outline& mine, const Outline& theirs) const {
  const Kinship kinship = kinship_of(mine, theirs);
  if (kinship == Kinship::other_cluster) {
    return gives_way_to_other_cluster(mine, theirs);
  }
  if (broken_rule_ == BrokenRule::weigh_histories) {
    return kinship == Kinship::apart && theirs.lineage.epoch() > mine.lineage.epoch();
  }
  return kinship == Kinship::apart && gives_way(mine, theirs);
}

Task<Result<>> Forks::give_way(Peer peer, std::optional<std::pair<bool, Outline>> weighed) {
  Turns::Ticket ticket(changes_);
  co_await ticket.turn();
  if (has_given_way_) {
    co_return {};
  }
  Result<Snapshot> adopted = co_await fetch_snapshot(messenger_, peer);
  if (!adopted) {
    co_return tl::unexpected(adopted.error());
  }
  const Ledger::Freeze freeze(ledger_);
  co_await ledger_.flush();
  if (weighed) {
    Outline& theirs = weighed->second;
    const bool is_the_same_history =
        theirs.cluster_id == adopted->charter.cluster_id && theirs.lineage.epoch() == adopted->lineage.epoch();
    theirs.lineage = adopted->lineage;
    if (!is_the_same_history || !should_give_way(own_outline(peer, weighed->first), theirs)) {
      co_return {};
    }
  }
  log::warning("{} has another history of the cluster, and this node gives way to it", to_string(peer.address));
  co_return co_await part_from_history(std::move(*adopted));
}

Task<Result<>> Forks::part_from_history(Snapshot adopted) {
  const bool is_one_cluster = adopted.charter.cluster_id == ledger_.charter().cluster_id;
  Parting parting{.abandoned = ledger_.snapshot(),
                  .shared = is_one_cluster ? ledger_.lineage().shared_with(adopted.lineage) : 0};
  const std::optional<Milestone> open_write = own_outline({}, false).open_write;
  const bool loses_vote = open_write && !adopted.lineage.includes(*open_write);
  if (loses_vote) {
    parting.open_write = ledger_.read(*consensus_.keeper.open_vote())->change.application;
  }
  const bool loses_writes =
      is_one_cluster ? loses_vote || parting.shared < ledger_.lineage().last_write.position : !host.holds_nothing();
  parting.adopted = std::move(adopted);
  Result<> done;
  if (loses_writes) {
    done = co_await host.set_aside(parting);
  }
  if (done) {
    done = co_await host.start_over(std::move(parting.adopted));
  }
  has_given_way_ = done.has_value();
  co_return done;
}

/// Whether this node may belong with that history.
bool Forks::has_a_claim(const Outline& theirs) const {
  return theirs.cluster_id == ledger_.charter().cluster_id || theirs.lists_asker;
}

bool Forks::is_reported(const Stranger& stranger) const {
  return stranger.outline && messenger_.clock().now() - stranger.apart_since >= fork_reported_after;
}

/// The subject is the node that must change, so that all who see the fork report it alike.
Problem Forks::problem_with(const Stranger& stranger) const {
  const std::string here = to_string(messenger_.self().address);
  const std::string there = to_string(stranger.peer.address);
  const Outline& theirs = *stranger.outline;
  if (stranger.obstacle) {
    return {"fork", here, fmt::format("it cannot give way to the history at {}: {}", there, *stranger.obstacle),
            "remove that cause; the node keeps trying"};
  }
  if (theirs.cluster_id != ledger_.charter().cluster_id) {
    const std::string& subject = theirs.lists_asker ? here : there;
    return {"other_cluster", subject,
            fmt::format("it runs a cluster of its own, and the cluster at {} lists its address as a member's",
                        theirs.lists_asker ? there : here),
            fmt::format("run `trihop rejoin` on it, which sets its writes aside in a file; only if it is to stay "
                        "apart, run `trihop remove {}` in that cluster",
                        subject)};
  }
  const bool is_left_out = theirs.has_majority || !ledger_.lineage().was_recovered_apart_from(theirs.lineage);
  return {"fork", is_left_out ? here : there,
          "it has writes that a recovery has left out, and answers from those, but lacks most of their keepers",
          "start those keepers, and their history wins; or run `trihop rejoin` on this node, which sets its writes "
          "aside in a file"};
}

}  // namespace trihop::dht
