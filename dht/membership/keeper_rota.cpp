#include "dht/membership/keeper_rota.h"

#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// Members tried in one search for spares. Each search draws anew, so a large roster is covered in time.
constexpr std::size_t max_spares_tried = 16;

}  // namespace

std::vector<NodeId> next_keepers(const Charter& charter, const std::vector<NodeId>& unfit,
                                 const std::vector<Peer>& spares) {
  std::vector<NodeId> keepers = charter.keepers;
  for (const Peer& spare : spares) {
    const auto member = charter.members.find(spare.id);
    if (member == charter.members.end() || member->second.leaving || charter.is_keeper(spare.id)) {
      continue;
    }
    const auto vacant = std::find_first_of(keepers.begin(), keepers.end(), unfit.begin(), unfit.end());
    if (vacant != keepers.end()) {
      *vacant = spare.id;
    } else if (keepers.size() < max_keepers) {
      keepers.push_back(spare.id);
    }
  }
  return keepers;
}

KeeperRota::KeeperRota(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat,
                       NodeSettings settings)
    : messenger_(messenger), random_(random), consensus_(consensus), heartbeat_(heartbeat), settings_(settings) {}

Task<> KeeperRota::run() {
  while (true) {
    co_await messenger_.clock().sleep(random_.around(settings_.upkeep_interval));
    if (consensus_.ledger.charter().is_keeper(messenger_.self().id)) {
      co_await replace_keepers();
      co_await close_abandoned_vote();
    }
    co_await record_moves();
  }
}

Task<std::vector<Peer>> KeeperRota::find_spares() {
  std::vector<Peer> candidates = consensus_.roster.storers();
  std::erase_if(candidates, [this](const Peer& peer) { return consensus_.ledger.charter().is_keeper(peer.id); });
  random_.shuffle(candidates);
  candidates.resize(std::min(candidates.size(), max_spares_tried));
  return heartbeat_.find_fit(std::move(candidates), max_keepers);
}

Task<> KeeperRota::replace_keepers() {
  // The first fit keeper acts, and the others only if it does not.
  const Duration overdue = settings_.repair_after + static_cast<int>(rank()) * 2 * settings_.upkeep_interval;
  const Charter& charter = consensus_.ledger.charter();
  const bool has_vacancy = charter.keepers.size() < std::min(max_keepers, charter.members.size()) && rank() == 0;
  if (!has_vacancy && unfit_keepers(overdue).empty()) {
    co_return;
  }
  const std::vector<Peer> spares = co_await find_spares();
  Proposer::Draft draft = [this, &spares, &charter]() -> Result<Change> {
    std::vector<NodeId> keepers = next_keepers(charter, unfit_keepers(settings_.repair_after), spares);
    if (keepers == charter.keepers) {
      return failure("no keeper can be replaced");
    }
    return Change{RosterChange{.keepers = std::move(keepers)}};
  };
  if (const Result<> changed = co_await consensus_.proposer.commit(std::move(draft)); changed) {
    log::info("the catalog has new keepers");
  }
}

Task<> KeeperRota::record_moves() {
  Proposer::Draft draft = [this]() -> Result<Change> {
    std::map<NodeId, Member> moved = consensus_.roster.moved();
    if (moved.empty()) {
      return failure("no member has moved");
    }
    return Change{RosterChange{.set = std::move(moved)}};
  };
  if (draft()) {
    co_await consensus_.proposer.propose(std::move(draft));
  }
}

Task<> KeeperRota::close_abandoned_vote() {
  const Standing standing = consensus_.keeper.standing();
  const Position open = standing.has_open_vote ? standing.position + 1 : 0;
  if (std::exchange(open_vote_seen_at_, open) == open && open != 0) {
    static_cast<void>(co_await consensus_.proposer.close(open));
  }
}

std::vector<NodeId> KeeperRota::unfit_keepers(Duration at_least) const {
  std::vector<NodeId> unfit = consensus_.ledger.charter().keepers;
  std::erase_if(unfit, [this, at_least](NodeId keeper) { return heartbeat_.unfit_for(keeper) <= at_least; });
  return unfit;
}

/// How many fit keepers come before this node.
std::size_t KeeperRota::rank() const {
  const std::vector<NodeId>& keepers = consensus_.ledger.charter().keepers;
  return std::count_if(keepers.begin(), std::find(keepers.begin(), keepers.end(), messenger_.self().id),
                       [this](NodeId keeper) { return !heartbeat_.is_unfit(keeper); });
}

}  // namespace trihop::dht
