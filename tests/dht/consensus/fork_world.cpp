#include "tests/dht/consensus/fork_world.h"

#include <fmt/format.h>

#include <bit>

namespace trihop::dht::model::forks {
namespace {

bool is_acknowledged(const State& state, HistoryId write) {
  return write != 0 && std::count(state.acknowledged.begin(), state.acknowledged.end(), write) != 0;
}

}  // namespace

World::World(int nodes, NodeSet founders, bool is_far_apart, Flaw flaw)
    : nodes_(nodes), flaw_(flaw), histories_(founders, is_far_apart) {}

State World::start() const {
  State state;
  std::fill_n(state.nodes.begin(), nodes_, Node{Histories::founding});
  return state;
}

NodeSet World::companions_of(const State& state, int node) const {
  NodeSet companions = 0;
  for (int other = 0; other < nodes_; ++other) {
    companions |= is_companion(state, node, other) ? 1 << other : 0;
  }
  return companions;
}

std::optional<HistoryId> World::hold_ballot(State& state, int node, Step own, NodeSet promisers, NodeSet acceptors) {
  own.parent = state.nodes[node].history;
  const Position position = histories_[own.parent].position + 1;
  const std::vector<NodeId>& keepers = ids_in(keepers_of(state, node));
  std::uint16_t round = 1;
  for (const Node& other : state.nodes) {
    round = other.history == own.parent ? std::max<std::uint16_t>(round, other.round + 1) : round;
  }
  Tally<HistoryId> promises(keepers);
  for (const int keeper : nodes_in(promisers)) {
    learn(state, keeper, own.parent);
    if (Vote<HistoryId> vote = vote_of(state.nodes[keeper]); vote.promise(position, {round})) {
      promises.count(node_id(keeper), vote);
    }
  }
  if (!promises.has_majority()) {
    return std::nullopt;
  }
  const HistoryId value = promises.value_to_adopt() ? *promises.value_to_adopt() : histories_.add(own);
  Tally<HistoryId> acceptances(keepers);
  for (const int keeper : nodes_in(acceptors)) {
    learn(state, keeper, own.parent);
    if (Vote<HistoryId> vote = vote_of(state.nodes[keeper]); vote.accept(position, {round}, value)) {
      state.nodes[keeper] = {own.parent, value, round};
      acceptances.count(node_id(keeper), vote);
    }
  }
  if (!acceptances.has_majority()) {
    return 0;
  }
  // Once a keeper has forgotten, a write that no node has learnt can be voted over, and nothing can show that.
  if (histories_[value].step.is_write() && !is_acknowledged(state, value) && state.lapses == 0) {
    state.acknowledged.front() = value;
    std::sort(state.acknowledged.begin(), state.acknowledged.end());
  }
  return value;
}

void World::learn(State& state, int node, HistoryId history) {
  if (state.nodes[node].history == history) {
    return;
  }
  if (!histories_.includes(history, state.nodes[node].history)) {
    breaches.insert(Breach::following_drops_a_decision);
  } else if (loses_open_write(state, node, history)) {
    breaches.insert(Breach::following_drops_an_open_write);
  }
  state.nodes[node] = {history};
}

bool World::recover(State& state, int node, NodeSet survivors) {
  const NodeSet keepers = keepers_of(state, node);
  if (static_cast<std::size_t>(std::popcount<NodeSet>(keepers & survivors)) >= majority_of(std::popcount(keepers))) {
    return false;
  }
  const HistoryId base = state.nodes[node].history;
  Tally<HistoryId> tally(ids_in(keepers));
  for (const int survivor : nodes_in(survivors)) {
    const Vote<HistoryId> vote = vote_of(state.nodes[survivor]);
    if (vote.position == histories_[base].position + 1 && flaw_ != Flaw::recovery_ignores_votes) {
      tally.count(node_id(survivor), vote);
    }
  }
  const std::optional<HistoryId> adopted = tally.value_to_adopt();
  const HistoryId recovered =
      histories_.add({adopted.value_or(base), adopted ? Step::Kind::recovery_after_vote : Step::Kind::recovery,
                      ++state.recoveries, survivors});
  for (const int survivor : nodes_in(survivors)) {
    const Node& heard = state.nodes[survivor];
    if (!histories_.includes(recovered, heard.history) ||
        (is_acknowledged(state, heard.vote) && !histories_.includes(recovered, heard.vote))) {
      breaches.insert(Breach::recovery_drops_a_write);
    }
  }
  if (adopted && is_acknowledged(state, *adopted)) {
    outcomes.insert(Outcome::recovery_adopted_a_write);
  }
  state.nodes[node] = {recovered};
  return true;
}

bool World::rejoin(State& state, int node, int rival) {
  if (flaw_ == Flaw::rejoin_does_nothing) {
    return false;
  }
  part_from_history(state, node, state.nodes[rival].history);
  return true;
}

bool World::refresh(State& state, int node) {
  while (true) {
    const HistoryId before = state.nodes[node].history;
    const NodeSet keepers = keepers_of(state, node);
    for (const int keeper : nodes_in(keepers)) {
      if (is_companion(state, keeper, node)) {
        learn(state, node, state.nodes[keeper].history);
      }
    }
    if (state.nodes[node].history != before) {
      continue;
    }
    const NodeSet answering = keepers & companions_of(state, node);
    const Sounding sounding = sound(state, keepers, answering);
    if (!sounding.has_majority() || sounding.confirms(histories_[before].position, ids_in(keepers))) {
      return sounding.has_majority();
    }
    learn(state, node, hold_ballot(state, node, {.keepers = keepers}, answering, answering).value());
  }
}

bool World::can_confirm(const State& state, int node) const {
  const HistoryId history = state.nodes[node].history;
  const NodeSet keepers = keepers_of(state, node);
  NodeSet answering = keepers & companions_of(state, node);
  for (const int keeper : nodes_in(answering)) {
    if (state.nodes[keeper].history == history && state.nodes[keeper].vote != 0) {
      answering &= ~(1 << keeper);
    }
  }
  return sound(state, keepers, answering).confirms(histories_[history].position, ids_in(keepers));
}

void World::forget(State& state, int node, bool goes_back) const {
  const HistoryId history = state.nodes[node].history;
  const Step& step = histories_[history].step;
  HistoryId kept = history;
  if (goes_back && history != Histories::founding) {
    kept = step.kind == Step::Kind::recovery_after_vote ? histories_[step.parent].step.parent : step.parent;
  }
  state.nodes[node] = {kept};
  state.acknowledged = {};
  ++state.lapses;
}

Kinship World::kinship(const State& state, int node, int other) {
  const auto [known, is_new] = kinships_[node * most_nodes + other].try_emplace(key_of_pair(state, node, other));
  if (is_new) {
    Outline mine = outline_of(state, node, false);
    Outline theirs = outline_of(state, other, false);
    const Kinship with_votes = kinship_of(mine, theirs);
    mine.open_write = theirs.open_write = std::nullopt;
    const Kinship without_votes = kinship_of(mine, theirs);
    if (with_votes == Kinship::apart && without_votes == Kinship::behind) {
      outcomes.insert(Outcome::open_write_stopped_following);
    }
    if (with_votes == Kinship::apart && mine.lineage.epoch() == theirs.lineage.epoch()) {
      outcomes.insert(Outcome::forked_without_recovery);
    }
    known->second = flaw_ == Flaw::follows_despite_open_write ? without_votes : with_votes;
  }
  return known->second;
}

void World::meet(State& state, int node, int other) {
  const Kinship found = kinship(state, node, other);
  if (found == Kinship::behind) {
    outcomes.insert(Outcome::followed);
    learn(state, node, state.nodes[other].history);
  } else if (found == Kinship::same && is_companion(state, other, node)) {
    learn(state, node, state.nodes[other].history);
  } else if (found == Kinship::apart) {
    const bool has_majority = refresh(state, node);
    const bool other_has_majority = refresh(state, other);
    contend(state, node, other, has_majority, other_has_majority);
  }
}

void World::contend(State& state, int node, int other, bool has_majority, bool other_has_majority) {
  if (kinship(state, node, other) != Kinship::apart) {
    return;
  }
  auto& verdicts = verdicts_[(node * most_nodes + other) * 4 + (has_majority ? 2 : 0) + (other_has_majority ? 1 : 0)];
  const auto [verdict, is_new] = verdicts.try_emplace(key_of_pair(state, node, other));
  if (is_new) {
    verdict->second = weigh(state, node, other, has_majority, other_has_majority);
  }
  if (verdict->second) {
    part_from_history(state, node, state.nodes[other].history);
  }
}

std::size_t World::epochs_in(const State& state) const {
  std::set<std::uint64_t> epochs;
  for (int node = 0; node < nodes_; ++node) {
    epochs.insert(histories_[state.nodes[node].history].lineage.epoch());
  }
  return epochs.size();
}

std::string World::describe(const State& state) const {
  std::string text;
  for (int node = 0; node < nodes_; ++node) {
    const Node& own = state.nodes[node];
    text += fmt::format("  {}: {}", node, histories_.describe(own.history));
    if (own.vote != 0) {
      text += fmt::format(" [round {}{}: {}]", own.round, is_acknowledged(state, own.vote) ? ", acknowledged" : "",
                          histories_.describe(own.vote));
    }
    text += '\n';
  }
  return text;
}

/// As the node's Doorkeeper judges it.
bool World::is_companion(const State& state, int node, int other) const {
  const Lineage& own = histories_[state.nodes[node].history].lineage;
  const Lineage& theirs = histories_[state.nodes[other].history].lineage;
  return theirs.epoch() == own.epoch() && own.includes(theirs.last);
}

Sounding World::sound(const State& state, NodeSet keepers, NodeSet answering) const {
  Sounding sounding(ids_in(keepers));
  for (const int keeper : nodes_in(answering)) {
    sounding.count(node_id(keeper), {histories_[state.nodes[keeper].history].position, state.nodes[keeper].vote != 0});
  }
  return sounding;
}

Outline World::outline_of(const State& state, int node, bool has_majority, bool is_mirrored) const {
  const auto lineage_of = [&](HistoryId id) -> const Lineage& {
    return is_mirrored ? histories_[id].mirrored : histories_[id].lineage;
  };
  const Node& own = state.nodes[node];
  Outline outline{.node = node_id(node), .lineage = lineage_of(own.history), .has_majority = has_majority};
  if (histories_[own.vote].step.is_write()) {
    outline.open_write = lineage_of(own.vote).last;
  }
  return outline;
}

Vote<HistoryId> World::vote_of(const Node& node) const {
  if (node.vote == 0) {
    return {};
  }
  return {histories_[node.vote].position, {node.round}, {node.round}, node.vote};
}

bool World::decides_to_give_way(const Outline& mine, const Outline& theirs) const {
  if (flaw_ == Flaw::later_recovery_wins) {
    return theirs.lineage.epoch() > mine.lineage.epoch();
  }
  return (flaw_ == Flaw::each_defers_to_a_majority && theirs.has_majority) || gives_way(mine, theirs);
}

bool World::weigh(const State& state, int node, int other, bool has_majority, bool other_has_majority) {
  const Outline mine = outline_of(state, node, has_majority);
  const Outline theirs = outline_of(state, other, other_has_majority);
  const bool yields = decides_to_give_way(mine, theirs);
  if (yields && decides_to_give_way(theirs, mine)) {
    breaches.insert(Breach::both_give_way);
  }

  const auto has_alone = [&](int holder, int lacker, bool (Step::*is_wanted)() const) {
    const std::vector<HistoryId> steps = histories_.beyond(state.nodes[holder].history, state.nodes[lacker].history);
    return std::any_of(steps.begin(), steps.end(), [&](HistoryId id) { return (histories_[id].step.*is_wanted)(); });
  };
  const bool has_recovered = has_alone(node, other, &Step::is_recovery);
  const bool other_has_recovered = has_alone(other, node, &Step::is_recovery);
  const bool has_own_writes = has_alone(node, other, &Step::is_write);
  if (yields && has_own_writes && has_majority && !has_recovered && other_has_recovered) {
    breaches.insert(Breach::living_history_loses);
  }
  if (yields && histories_.includes(state.nodes[other].history, state.nodes[node].history)) {
    outcomes.insert(Outcome::outvoted_survivor_gave_way);
  }
  if (yields && has_own_writes && has_recovered) {
    outcomes.insert(other_has_recovered ? Outcome::recovery_lost_to_recovery
                                        : Outcome::recovery_lost_to_living_history);
  }

  if (has_recovered && other_has_recovered &&
      yields != decides_to_give_way(outline_of(state, node, has_majority, true),
                                    outline_of(state, other, other_has_majority, true))) {
    const auto all_else = [](const Lineage& lineage) {
      const RecoveryRecord& latest = lineage.recoveries.back();
      return std::tuple(lineage.writes, latest.forked_after, latest.survivors.size());
    };
    if (all_else(mine.lineage) == all_else(theirs.lineage)) {
      outcomes.insert(Outcome::chance_broke_a_tie);
    } else {
      breaches.insert(Breach::chance_picks_the_winner);
    }
  }
  return yields;
}

void World::part_from_history(State& state, int node, HistoryId adopted) {
  const Node& own = state.nodes[node];
  const Lineage& lineage = histories_[own.history].lineage;
  const Position shared = lineage.shared_with(histories_[adopted].lineage);
  const bool saves_vote = histories_[own.vote].step.is_write() && flaw_ != Flaw::sets_aside_only_decisions &&
                          !histories_[adopted].lineage.includes(histories_[own.vote].lineage.last);
  const bool saves_decisions = shared < lineage.last_write.position;
  for (const HistoryId lost : histories_.beyond(own.history, adopted)) {
    if (histories_[lost].step.is_write() && (!saves_decisions || histories_[lost].position <= shared)) {
      breaches.insert(Breach::write_not_set_aside);
    }
  }
  if (!saves_vote && loses_open_write(state, node, adopted)) {
    breaches.insert(Breach::write_not_set_aside);
  }
  outcomes.insert(saves_vote        ? Outcome::set_aside_an_open_write
                  : saves_decisions ? Outcome::set_aside_a_decision
                                    : Outcome::gave_way_losing_nothing);
  for (HistoryId& write : state.acknowledged) {
    const bool was_held = write == own.vote || histories_.includes(own.history, write);
    write = was_held && !histories_.includes(adopted, write) ? 0 : write;
  }
  std::sort(state.acknowledged.begin(), state.acknowledged.end());
  state.nodes[node] = {adopted};
}

/// A write that the keepers have voted down is no loss.
bool World::loses_open_write(const State& state, int node, HistoryId adopted) const {
  const Node& own = state.nodes[node];
  if (!histories_[own.vote].step.is_write() || histories_.includes(adopted, own.vote)) {
    return false;
  }
  const Position position = histories_[own.vote].position;
  const bool was_voted_down = histories_.includes(adopted, own.history) && histories_[adopted].position >= position &&
                              histories_.was_voted(adopted, position);
  return !was_voted_down || is_acknowledged(state, own.vote);
}

std::uint64_t World::key_of_pair(const State& state, int node, int other) {
  const auto key_of = [](const Node& own) { return std::uint64_t{own.history} << 16 | own.vote; };
  return key_of(state.nodes[node]) << 32 | key_of(state.nodes[other]);
}

}  // namespace trihop::dht::model::forks
