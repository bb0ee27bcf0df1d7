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
    if (member == charter.members.end() || member->second.leaving || charter.is_keeper(spare.id) ||
        charter.is_barred(spare.id)) {
      continue;
    }
    const auto first_to_go = std::find_first_of(unfit.begin(), unfit.end(), keepers.begin(), keepers.end());
    if (first_to_go != unfit.end()) {
      std::replace(keepers.begin(), keepers.end(), *first_to_go, spare.id);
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
  const Charter& charter = consensus_.ledger.charter();
  std::erase_if(candidates,
                [&charter](const Peer& peer) { return charter.is_keeper(peer.id) || charter.is_barred(peer.id); });
  random_.shuffle(candidates);
  candidates.resize(std::min(candidates.size(), max_spares_tried));
  return heartbeat_.find_fit(std::move(candidates), max_keepers);
}

Task<> KeeperRota::replace_keepers() {
  // The first fit keeper acts, and the others only if it does not.
  const Duration overdue = settings_.repair_after + static_cast<int>(rank()) * 2 * settings_.upkeep_interval;
  const Charter& charter = consensus_.ledger.charter();
  const bool has_vacancy = charter.keepers.size() < std::min(max_keepers, charter.members.size());
  std::vector<Peer> rivals_for_an_address = sharing_an_address();
  if ((rank() > 0 || (!has_vacancy && rivals_for_an_address.empty())) && unfit_keepers(overdue).empty()) {
    co_return;
  }
  co_await heartbeat_.find_fit(std::move(rivals_for_an_address), max_members);
  const std::vector<Peer> spares = co_await find_spares();
  Proposer::Draft draft = [this, &spares, &charter]() -> Result<Change> {
    // Adding a keeper beside a dead one would raise the majority, and leave no more to spare.
    const bool is_growing = charter.keepers.size() < max_keepers;
    std::vector<NodeId> unfit = unfit_keepers(is_growing ? Duration::zero() : settings_.repair_after);
    RosterChange change{.remove = superseded()};
    unfit.insert(unfit.begin(), change.remove.begin(), change.remove.end());
    change.keepers = next_keepers(charter, unfit, spares);
    std::erase_if(change.remove, [&change](NodeId gone) {
      return std::count(change.keepers->begin(), change.keepers->end(), gone) != 0;
    });
    if (change.keepers == charter.keepers && change.remove.empty()) {
      return failure("no keeper can be replaced");
    }
    return Change{std::move(change)};
  };
  const std::vector<NodeId> before = charter.keepers;
  if (const Result<> changed = co_await consensus_.proposer.commit(std::move(draft));
      changed && charter.keepers != before) {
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

std::vector<Peer> KeeperRota::sharing_an_address() const {
  std::map<Address, std::vector<Peer>> by_address;
  for (const auto& [id, member] : consensus_.ledger.charter().members) {
    const Peer peer = consensus_.roster.peer(id);
    by_address[peer.address].push_back(peer);
  }
  std::vector<Peer> sharing;
  for (const auto& [address, peers] : by_address) {
    if (peers.size() > 1) {
      sharing.insert(sharing.end(), peers.begin(), peers.end());
    }
  }
  return sharing;
}

/// The members that are silent at an address where another member answers, as after a disk was replaced. One that has
/// only moved enters the roster again when it turns up.
std::vector<NodeId> KeeperRota::superseded() const {
  const std::vector<Peer> sharing = sharing_an_address();
  const PeerHealth& health = messenger_.health();
  std::vector<NodeId> gone;
  for (const Peer& peer : sharing) {
    const auto took_over = [&](const Peer& other) {
      return other.address == peer.address && !health.is_suspect(other.id);
    };
    if (health.is_suspect(peer.id) && std::any_of(sharing.begin(), sharing.end(), took_over)) {
      gone.push_back(peer.id);
    }
  }
  return gone;
}

/// How many fit keepers come before this node.
std::size_t KeeperRota::rank() const {
  const std::vector<NodeId>& keepers = consensus_.ledger.charter().keepers;
  return std::count_if(keepers.begin(), std::find(keepers.begin(), keepers.end(), messenger_.self().id),
                       [this](NodeId keeper) { return !heartbeat_.is_unfit(keeper); });
}

}  // namespace trihop::dht
