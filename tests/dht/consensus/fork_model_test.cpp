// Explores every state that recoveries and forks can reach in a small world; fork_world.h has its steps.
//
// A ballot is one step, in which any majority promises and any keepers accept, and its proposer may learn the outcome
// or not. Any node may recover, with any nodes of its history as survivors, and they hear of that only when they meet
// it. Any two nodes may meet, each with or without its keepers in reach, and an operator may make a node rejoin.
//
// From each state the network then heals. Meetings in any order must come to an end, with one history or with a
// stand-off that an operator can end. judge_cycle() has the one exception.

#include <gtest/gtest.h>

#include <unordered_set>

#include "tests/dht/consensus/fork_world.h"

namespace trihop::dht::model::forks {
namespace {

struct Bounds {
  int nodes = 3;
  NodeSet keepers = 0b0111;

  /// The keepers that upkeep may name in place of the present ones, if any.
  NodeSet other_keepers = 0;

  int ballots = 2;
  int recoveries = 2;

  /// How often node 0 may forget.
  int lapses = 0;

  bool is_far_apart = false;
  Flaw flaw = Flaw::none;
};

constexpr std::size_t max_states = 4'000'000;

/// One recovery, and a rejoin for each other node.
constexpr int most_commands = most_nodes;

/// Only their order matters, and meetings that close the same vote again and again must show as a cycle.
void renumber_rounds(State& state) {
  const std::array<Node, most_nodes> before = state.nodes;
  for (Node& node : state.nodes) {
    const auto is_earlier = [own = node](const Node& other) {
      return other.history == own.history && other.vote != 0 && other.round < own.round;
    };
    node.round = node.vote == 0 ? 0 : 1 + std::count_if(before.begin(), before.end(), is_earlier);
  }
}

class Explorer {
 public:
  explicit Explorer(Bounds bounds)
      : bounds_(bounds), world_(bounds.nodes, bounds.keepers, bounds.is_far_apart, bounds.flaw) {}

  /// A failure shows a shortest way to the state in which the breach can happen.
  testing::AssertionResult is_sound() {
    explore([this] { return !world_.breaches.empty(); });
    if (world_.breaches.empty()) {
      return testing::AssertionSuccess();
    }
    std::string trace;
    for (std::size_t index = current_; index != 0; index = found_[index].second) {
      trace.insert(0, world_.describe(found_[index].first) + "\n");
    }
    return testing::AssertionFailure() << "breach " << static_cast<int>(*world_.breaches.begin()) << " after\n"
                                       << trace << "at\n"
                                       << world_.describe(healed_);
  }

  bool finds(Breach breach) {
    explore([this, breach] { return world_.breaches.contains(breach); });
    return world_.breaches.contains(breach);
  }

  bool reaches(Outcome outcome) const { return world_.outcomes.contains(outcome); }

 private:
  void explore(const auto& is_done) {
    visit(world_.start());
    for (; current_ < found_.size() && found_.size() < max_states; ++current_) {
      const State state = healed_ = found_[current_].first;
      for (int node = 0; node < bounds_.nodes; ++node) {
        propose(state, node);
        recover(state, node);
        meet(state, node);
      }
      forget(state);
      if (!is_done()) {
        settle(state);
      }
      if (is_done()) {
        break;
      }
    }
    EXPECT_LT(found_.size(), max_states);
    testing::Test::RecordProperty("states", static_cast<int>(found_.size()));
  }

  void propose(const State& state, int node) {
    if (state.ballots == bounds_.ballots) {
      return;
    }
    const NodeSet keepers = world_.keepers_of(state, node);
    std::vector<Step> proposals{{.kind = Step::Kind::write, .serial = state.ballots, .keepers = keepers},
                                {.keepers = bounds_.other_keepers != 0 ? bounds_.other_keepers : keepers}};
    const std::vector<NodeSet>& subsets = subsets_of(keepers & world_.companions_of(state, node));
    for (const Step& proposal : proposals) {
      for (const NodeSet promisers : subsets) {
        for (const NodeSet acceptors : subsets) {
          State next = state;
          ++next.ballots;
          const std::optional<HistoryId> chosen = world_.hold_ballot(next, node, proposal, promisers, acceptors);
          if (!chosen) {
            break;
          }
          visit(next);
          if (*chosen != 0) {
            world_.learn(next, node, *chosen);
            visit(next);
          }
        }
      }
    }
  }

  void recover(const State& state, int node) {
    if (state.recoveries == bounds_.recoveries) {
      return;
    }
    for (const NodeSet survivors : subsets_of(world_.companions_of(state, node))) {
      if (State next = state; has(survivors, node) && world_.recover(next, node, survivors)) {
        visit(next);
      }
    }
  }

  void meet(const State& state, int node) {
    State refreshed = state;
    world_.refresh(refreshed, node);
    visit_if_changed(state, refreshed);
    for (int other = 0; other < bounds_.nodes; ++other) {
      if (State next = state; world_.kinship(state, node, other) != Kinship::apart) {
        world_.meet(next, node, other);
        visit_if_changed(state, next);
      } else {
        contend(state, node, other);
      }
    }
  }

  /// What a refresh changes is a step of its own, so here it only finds a majority or fails to.
  void contend(const State& state, int node, int other) {
    const bool may_have_majority = world_.can_confirm(state, node);
    const bool other_may_have_majority = world_.can_confirm(state, other);
    for (const bool has_majority : {false, true}) {
      for (const bool other_has_majority : {false, true}) {
        if ((may_have_majority || !has_majority) && (other_may_have_majority || !other_has_majority)) {
          State next = state;
          world_.contend(next, node, other, has_majority, other_has_majority);
          visit_if_changed(state, next);
        }
      }
    }
    if (State next = state; other_may_have_majority && world_.rejoin(next, node, other)) {
      visit(next);
    }
  }

  void forget(const State& state) {
    for (const bool goes_back : {false, true}) {
      if (State next = state; state.lapses < bounds_.lapses) {
        world_.forget(next, 0, goes_back);
        visit(next);
      }
    }
  }

  /// The states to which one meeting leads when all nodes reach each other.
  std::vector<State> meetings_after_healing(const State& state) {
    std::vector<State> changes;
    for (int node = 0; node < bounds_.nodes; ++node) {
      for (int other = 0; other < bounds_.nodes; ++other) {
        State next = state;
        world_.meet(next, node, other);
        if (next != state) {
          changes.push_back(next);
        }
      }
    }
    return changes;
  }

  void settle(State state) {
    // These have no bearing on where meetings lead.
    state.acknowledged = {};
    state.ballots = 0;
    state.lapses = 1;
    state.recoveries = bounds_.recoveries;
    renumber_rounds(state);
    const auto [known, is_new] = has_settled_.try_emplace(state, false);
    bool& has_settled = known->second;
    if (!is_new) {
      if (!has_settled) {
        judge_cycle(state);
      }
      return;
    }
    const std::vector<State> changes = meetings_after_healing(state);
    for (const State& next : changes) {
      settle(next);
    }
    if (changes.empty() && !can_unite(state, most_commands)) {
      note(Breach::hopeless_stand_off, state);
    }
    has_settled = true;
  }

  /// The rules do not rank three histories, so a node can go round them for as long as their other nodes do not meet.
  /// That is borne if other meetings lead out of it. Between two histories no cycle is.
  void judge_cycle(const State& state) {
    std::unordered_set<State, StateHash> seen{state};
    for (std::vector<State> open{state}; !open.empty() && world_.epochs_in(state) > 2;) {
      std::vector<State> changes = meetings_after_healing(open.back());
      open.pop_back();
      if (changes.empty()) {
        world_.outcomes.insert(Outcome::three_histories_went_round);
        return;
      }
      for (State& next : changes) {
        renumber_rounds(next);
        if (seen.insert(next).second) {
          open.push_back(next);
        }
      }
    }
    note(Breach::endless_meetings, state);
  }

  /// Meetings go on between the operator's commands. `recover` is refused while some rival has its keepers.
  bool can_unite(State state, int commands) {
    for (int meetings = 0; meetings < 100; ++meetings) {
      const std::vector<State> changes = meetings_after_healing(state);
      if (changes.empty()) {
        break;
      }
      state = changes[meetings % changes.size()];
    }
    const auto is_with_the_first = [&state](const Node& node) { return node.history == state.nodes[0].history; };
    if (std::all_of(state.nodes.begin(), state.nodes.begin() + bounds_.nodes, is_with_the_first)) {
      return true;
    }
    for (int node = 0; node < bounds_.nodes && commands > 0; ++node) {
      bool has_living_rival = false;
      for (int rival = 0; rival < bounds_.nodes; ++rival) {
        State next = state;
        const bool is_living = world_.kinship(state, node, rival) == Kinship::apart && world_.refresh(next, rival);
        has_living_rival |= is_living;
        if (is_living && world_.rejoin(next, node, rival) && can_unite(next, commands - 1)) {
          world_.outcomes.insert(Outcome::stand_off_ended_by_rejoin);
          return true;
        }
      }
      if (State next = state; !has_living_rival && world_.recover(next, node, world_.companions_of(state, node)) &&
                              can_unite(next, commands - 1)) {
        world_.outcomes.insert(Outcome::stand_off_ended_by_recover);
        return true;
      }
    }
    return false;
  }

  void note(Breach breach, const State& state) {
    if (world_.breaches.insert(breach).second) {
      healed_ = state;
    }
  }

  void visit_if_changed(const State& before, const State& after) {
    if (after != before) {
      visit(after);
    }
  }

  void visit(State state) {
    renumber_rounds(state);
    if (seen_.insert(state).second) {
      found_.emplace_back(state, current_);
    }
  }

  Bounds bounds_;
  World world_;
  std::unordered_set<State, StateHash> seen_;

  /// In the order of finding, each with the index of the state that led to it.
  std::vector<std::pair<State, std::size_t>> found_;
  std::size_t current_ = 0;

  /// False while the meetings that follow a state are being explored.
  std::unordered_map<State, bool, StateHash> has_settled_;
  State healed_;
};

TEST(ForkModel, TwoRecoveriesOfThreeNodesLoseNothingInSilence) {
  Explorer explorer({.ballots = 3});
  ASSERT_TRUE(explorer.is_sound());
  for (const Outcome outcome :
       {Outcome::followed, Outcome::recovery_adopted_a_write, Outcome::open_write_stopped_following,
        Outcome::gave_way_losing_nothing, Outcome::set_aside_a_decision, Outcome::set_aside_an_open_write,
        Outcome::recovery_lost_to_living_history, Outcome::recovery_lost_to_recovery, Outcome::chance_broke_a_tie,
        Outcome::stand_off_ended_by_rejoin}) {
    EXPECT_TRUE(explorer.reaches(outcome)) << static_cast<int>(outcome);
  }
}

TEST(ForkModel, SurvivorsMayGoOnVotingBeforeTheyFollow) {
  Explorer explorer({.nodes = 4, .recoveries = 1});
  ASSERT_TRUE(explorer.is_sound());
  EXPECT_TRUE(explorer.reaches(Outcome::stand_off_ended_by_recover));
}

TEST(ForkModel, SurvivorsMayHaveVotedForDifferentWrites) {
  Explorer explorer({.nodes = 4, .keepers = 0b1111, .recoveries = 1});
  ASSERT_TRUE(explorer.is_sound());
  EXPECT_TRUE(explorer.reaches(Outcome::outvoted_survivor_gave_way));
}

TEST(ForkModel, TwoRecoveriesMayShareSurvivors) {
  Explorer explorer({.nodes = 4, .ballots = 1});
  ASSERT_TRUE(explorer.is_sound());
  EXPECT_TRUE(explorer.reaches(Outcome::three_histories_went_round));
}

TEST(ForkModel, KeepersMayChange) {
  EXPECT_TRUE(Explorer({.other_keepers = 0b0110}).is_sound());
}

TEST(ForkModel, AKeeperMayForget) {
  Explorer explorer({.ballots = 3, .recoveries = 1, .lapses = 1});
  ASSERT_TRUE(explorer.is_sound());
  EXPECT_TRUE(explorer.reaches(Outcome::forked_without_recovery));
}

TEST(ForkModel, AuthorsTellHistoriesApartBeyondTheRecentHashes) {
  EXPECT_TRUE(Explorer({.ballots = 3, .recoveries = 1, .is_far_apart = true}).is_sound());
  EXPECT_TRUE(Explorer({.is_far_apart = true}).is_sound());
}

// The nodes of this model keep their ids for ever, so here it shows why a real one needs AbandonedVotes. That takes
// four nodes, and more ballots or recoveries than the worlds above give them.
TEST(ForkModel, AKeeperThatLeavesItsHistoryAndReturnsMustNotKeepItsId) {
  EXPECT_TRUE(Explorer({.nodes = 4, .ballots = 3, .recoveries = 1}).finds(Breach::following_drops_an_open_write));
}

TEST(ForkModel, EachRuleIsNeeded) {
  EXPECT_TRUE(Explorer({.flaw = Flaw::later_recovery_wins}).finds(Breach::living_history_loses));
  EXPECT_TRUE(Explorer({.flaw = Flaw::later_recovery_wins}).finds(Breach::chance_picks_the_winner));
  EXPECT_TRUE(Explorer({.flaw = Flaw::recovery_ignores_votes}).finds(Breach::recovery_drops_a_write));
  EXPECT_TRUE(Explorer({.flaw = Flaw::follows_despite_open_write}).finds(Breach::following_drops_an_open_write));
  EXPECT_TRUE(Explorer({.flaw = Flaw::sets_aside_only_decisions}).finds(Breach::write_not_set_aside));
  EXPECT_TRUE(Explorer({.flaw = Flaw::each_defers_to_a_majority}).finds(Breach::both_give_way));
  EXPECT_TRUE(Explorer({.nodes = 4, .flaw = Flaw::each_defers_to_a_majority}).finds(Breach::endless_meetings));
  EXPECT_TRUE(Explorer({.flaw = Flaw::rejoin_does_nothing}).finds(Breach::hopeless_stand_off));
}

}  // namespace
}  // namespace trihop::dht::model::forks
