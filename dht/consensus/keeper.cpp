#include "dht/consensus/keeper.h"

namespace trihop::dht {
namespace {

constexpr const char* vote_name = "catalog/vote";

/// How long a proposer that was turned away counts as waiting.
constexpr Duration waiting_span = 250ms;

}  // namespace

Result<DecisionVote> Keeper::load_vote(const DiskContents& disk) {
  const auto stored = disk.values.find(vote_name);
  if (stored == disk.values.end()) {
    return DecisionVote();
  }
  if (std::optional<DecisionVote> vote = decode<DecisionVote>(stored->second)) {
    return std::move(*vote);
  }
  return failure("the stored catalog vote is damaged; join the cluster again with an empty data folder");
}

void Keeper::erase_vote(DiskBatch& batch) {
  batch.values[vote_name] = nullptr;
}

Keeper::Keeper(Messenger& messenger, Disk& disk, Ledger& ledger, Follower& follower, Runs& runs, DecisionVote vote)
    : clock_(messenger.clock()),
      disk_(disk),
      ledger_(ledger),
      follower_(follower),
      runs_(runs),
      vote_(std::move(vote)),
      service_(messenger) {
  service_.serve(this, &Keeper::on_ask);
  service_.answer<AskVote>([this](const Peer&, AskVote) { return vote_; });
  service_.answer<AskStanding>([this](const Peer&, AskStanding) { return standing(); });
}

Standing Keeper::standing() const {
  return {ledger_.position(), vote_.position == ledger_.position() + 1 && vote_.value.has_value()};
}

Task<Result<KeeperReply>> Keeper::on_ask(Peer from, AskKeeper ask) {
  const std::optional<Decision> proposal = ask.value ? ledger_.read(*ask.value) : std::nullopt;
  if (ask.position == 0 || (ask.value && !proposal)) {
    co_return failure("a keeper cannot read the proposal");
  }
  Result<> ready = co_await follower_.catch_up(from, ask.position - 1);
  if (ready) {
    ready = co_await ledger_.make_durable();
  }
  if (!ready) {
    co_return tl::unexpected(ready.error());
  }
  if (proposal && ledger_.position() < ask.position && proposal->parent != ledger_.lineage().last.hash) {
    co_return failure("the proposal follows another history of the cluster");
  }
  const bool granted =
      ledger_.position() < ask.position &&
      (ask.value ? vote_.accept(ask.position, ask.ballot, *ask.value) : vote_.promise(ask.position, ask.ballot));
  KeeperReply reply = reply_to(from, granted);
  if (!granted) {
    co_return reply;
  }
  if (!ask.value) {
    reply.vote.value = vote_.value;
  }
  DiskBatch batch;
  batch.values[vote_name] = share(encode(vote_));
  const std::uint64_t votes = runs_.add_vote(batch);
  const Future<Result<>> synced = disk_.write(std::move(batch));
  if (const Result<> written = co_await synced.get(); !written) {
    co_return tl::unexpected(written.error());
  }
  runs_.note_synced(votes);
  co_return reply;
}

KeeperReply Keeper::reply_to(const Peer& proposer, bool granted) {
  if (!granted) {
    turned_away_ = proposer.id;
    turned_away_at_ = clock_.now();
  }
  return {
      .granted = granted,
      .position = ledger_.position(),
      .vote = {vote_.position, vote_.promised, vote_.accepted},
      .others_waiting = turned_away_ && turned_away_ != proposer.id && clock_.now() - turned_away_at_ < waiting_span};
}

}  // namespace trihop::dht
