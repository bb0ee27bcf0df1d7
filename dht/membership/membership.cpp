#include "dht/membership/membership.h"

#include "dht/runtime/log.h"

namespace trihop::dht {

Membership::Membership(Messenger& messenger, Random& random, Consensus& consensus, Heartbeat& heartbeat,
                       KeeperRota& rota, NodeSettings settings, bool weight_is_stated)
    : messenger_(messenger),
      random_(random),
      consensus_(consensus),
      heartbeat_(heartbeat),
      rota_(rota),
      settings_(settings),
      weight_is_due_(weight_is_stated) {}

Member Membership::wanted_entry() const {
  const std::map<NodeId, Member>& members = consensus_.ledger.charter().members;
  const auto recorded = members.find(messenger_.self().id);
  const bool keeps_weight = recorded != members.end() && !weight_is_due_;
  return {messenger_.self().address, keeps_weight ? recorded->second.weight : settings_.weight};
}

bool Membership::is_entered() const {
  const std::map<NodeId, Member>& members = consensus_.ledger.charter().members;
  const auto recorded = members.find(messenger_.self().id);
  return recorded != members.end() && recorded->second == wanted_entry();
}

Task<Result<>> Membership::enter() {
  Proposer::Draft draft = [this]() -> Result<Change> {
    const Charter& charter = consensus_.ledger.charter();
    const NodeId self = messenger_.self().id;
    if (is_entered() || leaving_) {
      return failure("the roster needs no change");
    }
    if (!charter.members.contains(self) && charter.members.size() >= max_members) {
      return failure("the cluster has its limit of {} members", max_members);
    }
    return Change{RosterChange{.set = {{self, wanted_entry()}}}};
  };
  const Result<> entered = co_await consensus_.proposer.commit(std::move(draft));
  if (!is_entered()) {
    co_return entered;
  }
  weight_is_due_ = false;
  co_return {};
}

Task<> Membership::run() {
  bool warned = false;
  while (true) {
    if (!leaving_ && (weight_is_due_ || !is_entered())) {
      const Result<> entered = co_await enter();
      if (!entered && !warned) {
        log::warning("this node's entry in the roster is not up to date yet: {}", entered.error());
      }
      warned = !entered;
    }
    co_await messenger_.clock().sleep(random_.around(settings_.upkeep_interval));
  }
}

Task<Result<>> Membership::resign() {
  if (const Result<> refreshed = co_await consensus_.proposer.refresh(); !refreshed) {
    co_return refreshed;
  }
  // A node that has just joined, to take this one's place, may still be on probation.
  Clock& clock = messenger_.clock();
  const Instant deadline = clock.now() + (probation_intervals + 1) * settings_.upkeep_interval;
  std::vector<Peer> spares;
  while (true) {
    // Pulsing the keepers first tells which of them are fit.
    co_await heartbeat_.find_fit(consensus_.roster.keepers(), max_keepers);
    spares = co_await rota_.find_spares();
    const std::vector<Peer> others = consensus_.roster.others();
    if (std::all_of(others.begin(), others.end(),
                    [this](const Peer& peer) { return messenger_.health().is_suspect(peer.id); })) {
      co_return failure("no other node is up to take this one's data; to stop the last node, end its process");
    }
    if (can_spare_this_node(spares) || clock.now() >= deadline) {
      break;
    }
    co_await clock.sleep(settings_.upkeep_interval / 4);
  }
  Proposer::Draft draft = [this, &spares]() -> Result<Change> {
    const NodeId self = messenger_.self().id;
    if (!can_spare_this_node(spares)) {
      return failure(
          "too few keepers would be left up to take writes; first start the dead nodes, or `trihop remove` them");
    }
    Member entry = wanted_entry();
    entry.leaving = true;
    return Change{RosterChange{.set = {{self, entry}}, .keepers = keepers_without(self, spares)}};
  };
  const bool was_leaving = std::exchange(leaving_, true);
  const Result<> resigned = co_await consensus_.proposer.commit(std::move(draft));
  leaving_ = resigned || was_leaving;
  co_return resigned;
}

Task<Result<>> Membership::withdraw() {
  Proposer::Draft draft = [this]() -> Result<Change> {
    if (consensus_.ledger.charter().is_keeper(messenger_.self().id)) {
      return failure("this node has become a keeper again; run `trihop leave` once more");
    }
    return expulsion_of(messenger_.self().id, std::nullopt);
  };
  co_return co_await consensus_.proposer.commit(std::move(draft));
}

Task<Result<>> Membership::remove(NodeId member) {
  const Peer peer = consensus_.roster.peer(member);
  std::vector<Peer> asked(1, peer);
  co_await heartbeat_.find_fit(std::move(asked), 1);
  if (!messenger_.health().is_suspect(member)) {
    co_return failure("{} is up; run `trihop leave` there, so that it hands its data over", to_string(peer.address));
  }
  const std::vector<Peer> spares = co_await rota_.find_spares();
  Proposer::Draft draft = [this, member, &spares]() -> Result<Change> {
    std::vector<NodeId> keepers = keepers_without(member, spares);
    if (keepers.empty()) {
      return failure("that node is the only keeper; run `trihop recover`");
    }
    return expulsion_of(member, std::move(keepers));
  };
  co_return co_await consensus_.proposer.commit(std::move(draft));
}

Task<Result<>> Membership::lift_bar() {
  Proposer::Draft draft = [this]() -> Result<Change> {
    if (!is_barred()) {
      return failure("this node may be a keeper already");
    }
    return Change{.unbar = {messenger_.self().id}};
  };
  co_return co_await consensus_.proposer.commit(std::move(draft));
}

Task<Result<>> Membership::set_weight(NodeId member, double weight) {
  Proposer::Draft draft = [this, member, weight]() -> Result<Change> {
    const std::map<NodeId, Member>& members = consensus_.ledger.charter().members;
    if (!members.contains(member)) {
      return failure("node {} is no longer a member", to_string(member));
    }
    Member entry = members.at(member);
    entry.weight = weight;
    return Change{RosterChange{.set = {{member, entry}}}};
  };
  co_return co_await consensus_.proposer.commit(std::move(draft));
}

Change Membership::expulsion_of(NodeId member, std::optional<std::vector<NodeId>> keepers) const {
  Change change{RosterChange{.remove = {member}, .keepers = std::move(keepers)}};
  if (consensus_.ledger.level() > first_level) {
    change.bar.push_back(member);
  }
  return change;
}

bool Membership::can_spare_this_node(const std::vector<Peer>& spares) const {
  const std::vector<NodeId> keepers = keepers_without(messenger_.self().id, spares);
  const auto is_fit = [this](NodeId keeper) { return !heartbeat_.is_unfit(keeper); };
  return static_cast<std::size_t>(std::count_if(keepers.begin(), keepers.end(), is_fit)) >= majority_of(keepers.size());
}

std::vector<NodeId> Membership::keepers_without(NodeId member, const std::vector<Peer>& spares) const {
  std::vector<NodeId> keepers = next_keepers(consensus_.ledger.charter(), {member}, spares);
  std::erase(keepers, member);
  return keepers;
}

}  // namespace trihop::dht
