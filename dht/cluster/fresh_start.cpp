#include "dht/cluster/fresh_start.h"

#include "dht/forks/abandoned_votes.h"
#include "dht/membership/identity.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

constexpr Duration marking_interval = 1s;

}  // namespace

FreshStart::FreshStart(const Environment& environment, Consensus& consensus, const BlockStore& store,
                       Doorkeeper& doorkeeper, const DiskContents& contents)
    : clock_(environment.clock),
      disk_(environment.disk),
      ledger_(consensus.ledger),
      runs_(consensus.runs),
      store_(store),
      doorkeeper_(doorkeeper),
      due_(clock_),
      marking_(clock_) {
  if (const auto stored = contents.values.find(abandoned_votes_name); stored != contents.values.end()) {
    abandoned_votes_ = stored->second;
  }
}

void FreshStart::renounce(const Peer& witness) {
  log::warning("{} knows of another life of this node, so its data folder is a copy or an old snapshot",
               to_string(witness.address));
  freeze_.emplace(ledger_);
  doorkeeper_.close();
  marking_.spawn(keep_marking());
}

Task<Result<>> FreshStart::adopt(Snapshot snapshot) {
  DiskBatch batch;
  Keeper::erase_vote(batch);
  AbandonedVotes abandoned = decode<AbandonedVotes>(abandoned_votes_).value_or(AbandonedVotes());
  if (snapshot.charter.cluster_id != ledger_.charter().cluster_id || abandoned.reach_beyond(snapshot.lineage)) {
    renounce_identity(batch);
  }
  abandoned.note(ledger_.lineage());
  batch.values[abandoned_votes_name] = share(encode(abandoned));
  // A stamp from beyond the new history's end would keep its block from ever being collected.
  for (const BlockRef& ref : store_.refs()) {
    if (const BlockEntry* entry = store_.find_even_suspect(ref); entry != nullptr && entry->stamp > snapshot.position) {
      batch.restamp.push_back({ref.digest, snapshot.position});
    }
  }
  const Result<> stored = co_await ledger_.abandon_for(std::move(snapshot), std::move(batch));
  if (stored) {
    freeze_.emplace(ledger_);
    doorkeeper_.close();
    // Whatever votes the members have forgotten were for the history that is now given up.
    runs_.forget_unless([](NodeId) { return false; });
    runs_.save();
    co_await runs_.await_saving();
    due_.set({});
  }
  co_return stored;
}

Task<> FreshStart::keep_marking() {
  while (true) {
    DiskBatch batch;
    renounce_identity(batch);
    const Future<Result<>> synced = disk_.write(std::move(batch));
    if (const Result<> written = co_await synced.get(); written) {
      due_.set({});
      co_return;
    }
    co_await clock_.sleep(marking_interval);
  }
}

}  // namespace trihop::dht
