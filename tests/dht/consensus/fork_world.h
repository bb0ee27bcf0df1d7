#pragma once

// What nodes do in the model of recoveries and forks: each step as Proposer, Recovery and Forks take it, by the real
// rules in paxos.h, lineage.h and outline.h, and checked against the true tree of decisions.

#include <set>
#include <unordered_map>

#include "dht/forks/outline.h"
#include "tests/dht/consensus/histories.h"

namespace trihop::dht::model::forks {

enum class Flaw {
  none,
  later_recovery_wins,
  recovery_ignores_votes,
  follows_despite_open_write,
  sets_aside_only_decisions,
  each_defers_to_a_majority,
  rejoin_does_nothing,
};

enum class Breach {
  both_give_way,
  following_drops_a_decision,
  following_drops_an_open_write,
  write_not_set_aside,
  living_history_loses,
  chance_picks_the_winner,
  recovery_drops_a_write,
  endless_meetings,
  hopeless_stand_off,
};

enum class Outcome {
  followed,
  recovery_adopted_a_write,
  open_write_stopped_following,
  gave_way_losing_nothing,
  set_aside_a_decision,
  set_aside_an_open_write,
  recovery_lost_to_living_history,
  recovery_lost_to_recovery,
  chance_broke_a_tie,
  outvoted_survivor_gave_way,
  three_histories_went_round,
  forked_without_recovery,
  stand_off_ended_by_rejoin,
  stand_off_ended_by_recover,
};

struct Node {
  HistoryId history = 0;

  /// What it has accepted for the next position, and in which round.
  HistoryId vote = 0;
  std::uint16_t round = 0;

  bool operator==(const Node&) const = default;
};

struct State {
  std::array<Node, most_nodes> nodes;

  /// The writes that a majority has accepted and that nobody has set aside, in order, with zeros first.
  std::array<HistoryId, 4> acknowledged{};

  std::uint8_t ballots = 0;
  std::uint8_t recoveries = 0;
  std::uint16_t lapses = 0;

  bool operator==(const State&) const = default;
};

struct StateHash {
  static_assert(std::has_unique_object_representations_v<State>);

  std::size_t operator()(const State& state) const {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(&state), sizeof state});
  }
};

class World {
 public:
  World(int nodes, NodeSet founders, bool is_far_apart, Flaw flaw);

  State start() const;
  NodeSet keepers_of(const State& state, int node) const { return histories_[state.nodes[node].history].step.keepers; }

  /// The node itself, and those of its history that are no further on.
  NodeSet companions_of(const State& state, int node) const;

  /// A whole ballot for the node's next decision. Nothing without a majority of promises, and otherwise the decision,
  /// or zero if too few accepted it. Nobody learns it.
  std::optional<HistoryId> hold_ballot(State& state, int node, Step own, NodeSet promisers, NodeSet acceptors);

  /// Takes a history that continues the node's own.
  void learn(State& state, int node, HistoryId history);

  /// Each of these is false if it is refused.
  bool recover(State& state, int node, NodeSet survivors);
  bool rejoin(State& state, int node, int rival);

  /// With all its keepers in reach. False if too few are of its history.
  bool refresh(State& state, int node);

  /// Whether a refresh can succeed and change nothing, if only the keepers that have no news answer.
  bool can_confirm(const State& state, int node) const;

  /// Loses the node's vote, and with `goes_back` its last decision too.
  void forget(State& state, int node, bool goes_back) const;

  Kinship kinship(const State& state, int node, int other);

  /// The whole of a meeting in which all keepers are in reach. Only `node` catches up, follows or gives way.
  void meet(State& state, int node, int other);

  /// The end of a meeting of two nodes that are apart, once each has refreshed.
  void contend(State& state, int node, int other, bool has_majority, bool other_has_majority);

  std::size_t epochs_in(const State& state) const;
  std::string describe(const State& state) const;

  std::set<Breach> breaches;
  std::set<Outcome> outcomes;

 private:
  bool is_companion(const State& state, int node, int other) const;
  Sounding sound(const State& state, NodeSet keepers, NodeSet answering) const;
  Outline outline_of(const State& state, int node, bool has_majority, bool is_mirrored = false) const;
  Vote<HistoryId> vote_of(const Node& node) const;
  bool decides_to_give_way(const Outline& mine, const Outline& theirs) const;
  bool weigh(const State& state, int node, int other, bool has_majority, bool other_has_majority);
  void part_from_history(State& state, int node, HistoryId adopted);
  bool loses_open_write(const State& state, int node, HistoryId adopted) const;
  static std::uint64_t key_of_pair(const State& state, int node, int other);

  int nodes_;
  Flaw flaw_;
  Histories histories_;

  /// By key_of_pair(), since the same two nodes meet in a great many states.
  std::array<std::unordered_map<std::uint64_t, Kinship>, most_nodes * most_nodes> kinships_;
  std::array<std::unordered_map<std::uint64_t, bool>, most_nodes * most_nodes * 4> verdicts_;
};

}  // namespace trihop::dht::model::forks
