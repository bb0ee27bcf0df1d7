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

Keeper::Keeper(Messenger& messenger, Disk& disk, Ledger& ledger, Follower& follower, DecisionVote vote)
    : clock_(messenger.clock()),
      disk_(disk),
      ledger_(ledger),
      follower_(follower),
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
  if (ask.position == 0 || (ask.value && !decode<Decision>(*ask.value))) {
    co_return failure("the proposal is malformed");
  }
  Result<> ready = co_await follower_.catch_up(from, ask.position - 1);
  if (ready) {
    ready = co_await ledger_.make_durable();
  }
  if (!ready) {
    co_return tl::unexpected(ready.error());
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
  const Future<Result<>> synced = disk_.write(std::move(batch));
  if (const Result<> written = co_await synced.get(); !written) {
    co_return tl::unexpected(written.error());
  }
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
