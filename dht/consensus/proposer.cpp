#include "dht/consensus/proposer.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

constexpr Duration keeper_timeout = 1500ms;

/// How long one position is fought for, and how long one change may keep losing to others.
constexpr Duration campaign_span = 5s;
constexpr Duration proposal_span = 30s;

/// Round zero is used only this soon after a majority has answered. Later the node may be cut off, and asking for
/// promises first lets it refuse the write without leaving a vote behind.
constexpr Duration round_zero_span = 1s;

constexpr int most_backoff_doublings = 5;

}  // namespace

Proposer::Proposer(Messenger& messenger, Random& random, Ledger& ledger, const Roster& roster, Follower& follower,
                   Announcer& announcer, BrokenRule broken_rule)
    : messenger_(messenger),
      clock_(messenger.clock()),
      random_(random),
      ledger_(ledger),
      roster_(roster),
      follower_(follower),
      announcer_(announcer),
      broken_rule_(broken_rule),
      run_(random.next()),
      proposals_(clock_) {}

Task<Verdict> Proposer::propose(Draft draft) {
  const Instant deadline = clock_.now() + proposal_span;
  Turns::Ticket ticket(proposals_);
  co_await ticket.turn();
  if (std::exchange(others_waiting_, false)) {
    co_await ledger_.changed().wait_for(round_trips(3));
  }

  Verdict verdict{Verdict::Fate::refused, "other writes kept getting in first; nothing was changed, so try again"};
  while (clock_.now() < deadline) {
    Result<Change> change = draft();
    if (change && change->application.size() > max_change_size) {
      change = failure("the change is larger than the catalog takes at once ({} bytes)", max_change_size);
    }
    if (!change) {
      verdict = {Verdict::Fate::withdrawn, change.error()};
      break;
    }
    if (ledger_.is_stalled()) {
      verdict.reason = "this node cannot read the cluster's latest decisions; upgrade it; nothing was changed";
      break;
    }
    Campaign campaign{ledger_.position() + 1,
                      encode(Decision{author(), ++serial_, std::move(*change), ledger_.lineage().last.hash})};
    co_await run(campaign, clock_.now() + campaign_span);

    const SharedBytes decided = ledger_.decision_at(campaign.position);
    if (decided && *decided == campaign.value) {
      verdict = {Verdict::Fate::decided, "", announcer_.announce(campaign.position)};
      break;
    }
    if (!decided && campaign.exposed) {
      verdict = {Verdict::Fate::unknown, fmt::format("{}; {}", no_majority(campaign.last_error), outcome_unknown)};
      break;
    }
    if (ledger_.position() < campaign.position) {
      verdict.reason = no_majority(campaign.last_error) + "; nothing was changed";
      break;
    }
  }
  co_return verdict;
}

Task<Result<>> Proposer::commit(Draft draft) {
  const Verdict verdict = co_await propose(std::move(draft));
  if (!verdict.visible) {
    co_return tl::unexpected(verdict.reason);
  }
  co_await verdict.visible->get();
  co_return {};
}

Task<Result<>> Proposer::close(Position position) {
  if (ledger_.position() >= position) {
    co_return {};
  }
  Draft nothing = [this, position]() -> Result<Change> {
    if (ledger_.position() >= position) {
      return failure("already decided");
    }
    return Change();
  };
  co_await propose(std::move(nothing));
  if (ledger_.position() < position) {
    co_return tl::unexpected(no_majority("") + "; nothing was changed");
  }
  co_return {};
}

Task<Result<>> Proposer::refresh() {
  const Instant deadline = clock_.now() + 2 * keeper_timeout;
  while (true) {
    const Result<Sounding> sounding = co_await sound_keepers();
    if (!sounding) {
      if (clock_.now() >= deadline) {
        co_return tl::unexpected(no_majority(sounding.error()) + "; nothing was changed");
      }
      co_await clock_.sleep(random_.around(200ms));
      continue;
    }
    if (sounding->has_majority() && ledger_.position() < sounding->needed()) {
      co_await ledger_.changed().wait_for(round_trips(20));
      const Result<> closed = co_await close(sounding->needed());
      if (!closed || broken_rule_ == BrokenRule::ask_new_keepers) {
        co_return closed;
      }
    }
    if (sounding->confirms(ledger_.position(), ledger_.charter().keepers)) {
      co_return {};
    }
  }
}

/// Brings the ledger up to each keeper that answers. It ends without a majority if that brings other keepers.
Task<Result<Sounding>> Proposer::sound_keepers() {
  const std::vector<NodeId> keepers = ledger_.charter().keepers;
  Sounding sounding(keepers);
  Replies<AskStanding> replies(messenger_);
  replies.ask_all(roster_.keepers(), {}, keeper_timeout);
  std::string last_error;
  while (!sounding.has_majority() && ledger_.charter().keepers == keepers) {
    if (replies.outstanding() == 0) {
      co_return tl::unexpected(last_error);
    }
    const auto arrival = co_await replies.next();
    if (!arrival.reply) {
      last_error = arrival.reply.error();
      continue;
    }
    if (const Result<> caught_up = co_await follower_.catch_up(arrival.peer, arrival.reply->position); !caught_up) {
      co_return tl::unexpected(caught_up.error());
    }
    sounding.count(arrival.peer.id, *arrival.reply);
  }
  co_return sounding;
}

Task<> Proposer::run(Campaign& campaign, Instant deadline) {
  for (int attempt = 0; ledger_.position() < campaign.position && clock_.now() < deadline; ++attempt) {
    co_await try_ballot(campaign);
    if (ledger_.position() < campaign.position) {
      const Duration longest = round_trips(4 << std::min(attempt, most_backoff_doublings));
      co_await ledger_.changed().wait_for(random_.between(longest / 4, longest));
    }
  }
}

Task<> Proposer::try_ballot(Campaign& campaign) {
  AskKeeper ask{campaign.position, {0, messenger_.self().id}};
  std::optional<Bytes> adopted;
  if (!take_round_zero(campaign.position)) {
    ask.ballot.round = ++campaign.round;
    const std::optional<Tally<Bytes>> promises = co_await poll(campaign, ask);
    if (!promises) {
      co_return;
    }
    if (broken_rule_ != BrokenRule::adopt_accepted_value) {
      adopted = promises->value_to_adopt();
    }
  }
  if (ledger_.position() >= campaign.position) {
    co_return;
  }
  ask.value = adopted.value_or(campaign.value);
  const bool is_own = ask.value == campaign.value;
  campaign.exposed |= is_own;
  if (const std::optional<Tally<Bytes>> acceptances = co_await poll(campaign, ask); !acceptances) {
    co_return;
  }
  std::vector<SharedBytes> chosen(1, share(std::move(*ask.value)));
  co_await ledger_.learn(campaign.position, std::move(chosen));
  if (!is_own) {
    announcer_.announce(campaign.position);
  }
}

/// Asks the keepers of the ledger's present state, which is the one before the campaign's position. Nothing unless a
/// majority grants the request.
Task<std::optional<Tally<Bytes>>> Proposer::poll(Campaign& campaign, const AskKeeper& ask) {
  Tally<Bytes> tally(ledger_.charter().keepers);
  Replies<AskKeeper> replies(messenger_);
  replies.ask_all(roster_.keepers(), ask, keeper_timeout);
  while (!tally.has_majority()) {
    if (replies.outstanding() == 0) {
      co_return std::nullopt;
    }
    const auto arrival = co_await replies.next();
    if (!arrival.reply) {
      campaign.last_error = arrival.reply.error();
      continue;
    }
    const KeeperReply& reply = *arrival.reply;
    if (reply.position >= campaign.position) {
      static_cast<void>(co_await follower_.catch_up(arrival.peer, reply.position));
    }
    if (!reply.granted) {
      campaign.round = std::max(campaign.round, reply.vote.promised.round);
      co_return std::nullopt;
    }
    others_waiting_ |= reply.others_waiting;
    tally.count(arrival.peer.id, reply.vote);
  }
  last_majority_at_ = clock_.now();
  co_return tally;
}

/// A recovery changes it, since an author must never write to two histories.
std::uint64_t Proposer::author() const {
  return (run_ ^ ledger_.lineage().epoch()) | 1;
}

bool Proposer::take_round_zero(Position position) {
  const bool unused = std::exchange(round_zero_used_at_, position) != position;
  return unused && ledger_.last_author() == author() && clock_.now() - last_majority_at_ < round_zero_span;
}

Duration Proposer::round_trips(int count) const {
  // Patience is three round trips, with a floor that also stands for a keeper's sync.
  Duration slowest = 3ms;
  for (const NodeId keeper : ledger_.charter().keepers) {
    if (keeper != messenger_.self().id && !messenger_.health().is_suspect(keeper)) {
      slowest = std::max(slowest, messenger_.health().patience(keeper));
    }
  }
  return std::min<Duration>(slowest * count / 3, 1s);
}

std::string Proposer::no_majority(const std::string& last_error) const {
  const std::size_t keepers = ledger_.charter().keepers.size();
  if (keepers == 1 && ledger_.charter().is_keeper(messenger_.self().id) && !last_error.empty()) {
    return last_error;
  }
  return fmt::format(
      "a write needs {} of the catalog's {} keepers, and too few answered{}; start the missing nodes, or run `trihop "
      "recover` if they are lost for good",
      majority_of(keepers), keepers, last_error.empty() ? "" : " (" + last_error + ")");
}

}  // namespace trihop::dht
