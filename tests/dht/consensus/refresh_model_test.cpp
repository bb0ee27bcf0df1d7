// Explores every state that Proposer::refresh can reach in a small world, and checks that a refresh which succeeds has
// every decision that was acknowledged before it began.
//
// Four nodes make a chain of decisions, each of which names the next keepers. The writers are elsewhere, so a decision
// is acknowledged as soon as a majority has voted, and each node learns it at any later time, or never. A ballot is one
// step, in which any majority promises and any keepers accept; paxos_model_test.cpp covers ballots that overlap. Node 0
// refreshes, and all else goes on between any two answers that it gets. A crash takes what a node need not have synced.

#include <gtest/gtest.h>

#include <set>
#include <unordered_set>

#include "dht/consensus/paxos.h"
#include "tests/dht/consensus/node_set.h"

namespace trihop::dht::model::refresh {
namespace {

enum class Flaw { none, returns_after_closing, ignores_open_votes, counts_old_keepers, votes_before_syncing };

enum class Outcome { was_current, caught_up, closed_a_vote, asked_new_keepers, closed_and_asked_new_keepers };

struct Bounds {
  /// A decision is the set of keepers that it names, which is one of these. The first is the founders'.
  std::vector<NodeSet> keepers;
  Position last_position = 2;
  std::uint64_t last_round = 2;
  int crashes = 1;
  Flaw flaw = Flaw::none;
};

constexpr std::size_t max_states = 3'000'000;

struct Refresh {
  /// The last decision that was acknowledged when it began.
  Position owed = 0;

  Sounding sounding;
  NodeSet asked = 0;
  NodeSet answered = 0;
  bool was_behind = false;
  bool has_closed = false;
  bool has_asked_again = false;
};

struct State {
  std::array<Position, most_nodes> positions{};
  std::array<Vote<NodeSet>, most_nodes> votes;

  /// By position, up to `chosen`.
  std::array<NodeSet, 4> keepers{};
  Position chosen = 0;

  std::optional<Refresh> refresh;
  int crashes = 0;
};

class Explorer {
 public:
  explicit Explorer(Bounds bounds) : bounds_(std::move(bounds)) {}

  /// False if a refresh can succeed without an acknowledged decision.
  bool is_safe() {
    visit({.keepers = {bounds_.keepers.front()}});
    while (!frontier_.empty() && safe_ && seen_.size() < max_states) {
      const State state = std::move(frontier_.back());
      frontier_.pop_back();
      for (const NodeSet value : bounds_.keepers) {
        for (const State& next : ballots(state, value)) {
          visit(next);
        }
      }
      for (int node = 0; node < most_nodes; ++node) {
        learn(state, node);
        crash(state, node);
      }
      state.refresh ? go_on_refreshing(state) : begin_refresh(state);
    }
    EXPECT_LT(seen_.size(), max_states);
    testing::Test::RecordProperty("states", static_cast<int>(seen_.size()));
    return safe_;
  }

  /// The ways in which a refresh has succeeded.
  const std::set<Outcome>& outcomes() const { return outcomes_; }

 private:
  /// Every way in which a ballot for the next decision can end.
  std::vector<State> ballots(const State& state, NodeSet own_value) const {
    const Position position = state.chosen + 1;
    Ballot ballot{1};
    for (const Vote<NodeSet>& vote : state.votes) {
      ballot.round = std::max(ballot.round, vote.position == position ? vote.promised.round + 1 : 1);
    }
    std::vector<State> ends;
    if (position > bounds_.last_position || ballot.round > bounds_.last_round) {
      return ends;
    }
    const NodeSet keepers = state.keepers[state.chosen];
    for (const NodeSet promisers : subsets_of(keepers)) {
      State promised = state;
      Tally<NodeSet> promises(ids_in(keepers));
      for (const int node : nodes_in(promisers)) {
        promised.positions[node] = state.chosen;
        promised.votes[node].promise(position, ballot);
        promises.count(node_id(node), promised.votes[node]);
      }
      if (!promises.has_majority()) {
        continue;
      }
      const NodeSet value = promises.value_to_adopt().value_or(own_value);
      for (const NodeSet acceptors : subsets_of(keepers)) {
        State& next = ends.emplace_back(promised);
        Tally<NodeSet> acceptances(ids_in(keepers));
        for (const int node : nodes_in(acceptors)) {
          next.positions[node] = state.chosen;
          next.votes[node].accept(position, ballot, value);
          acceptances.count(node_id(node), next.votes[node]);
        }
        if (acceptances.has_majority()) {
          next.keepers[++next.chosen] = value;
        }
      }
    }
    return ends;
  }

  void learn(State state, int node) {
    if (state.positions[node] < state.chosen) {
      ++state.positions[node];
      visit(state);
    }
  }

  /// On a failing disk, only a vote makes sure that the decisions before it are stored.
  void crash(State state, int node) {
    if (state.crashes++ == bounds_.crashes) {
      return;
    }
    const Position unsynced = bounds_.flaw == Flaw::votes_before_syncing ? 2 : 1;
    state.positions[node] = std::max(state.votes[node].position, unsynced) - unsynced;
    if (node == 0) {
      state.refresh.reset();
    }
    visit(state);
  }

  void begin_refresh(State state) {
    const NodeSet keepers = own_keepers(state);
    state.refresh = Refresh{state.chosen, Sounding(ids_in(keepers)), keepers, 0, state.positions[0] < state.chosen};
    visit(state);
  }

  void go_on_refreshing(const State& state) {
    const Refresh& refresh = *state.refresh;
    if (!refresh.sounding.has_majority()) {
      if (own_keepers(state) != refresh.asked && bounds_.flaw != Flaw::counts_old_keepers) {
        ask_again(state);
        return;
      }
      for (const int keeper : nodes_in(refresh.asked & ~refresh.answered)) {
        hear(state, keeper);
      }
    } else if (state.positions[0] < refresh.sounding.needed()) {
      close(state);
    } else {
      conclude(state);
    }
  }

  void hear(State state, int keeper) {
    const Vote<NodeSet>& vote = state.votes[keeper];
    const Position position = state.positions[keeper];
    const bool has_open_vote = vote.position == position + 1 && vote.value && bounds_.flaw != Flaw::ignores_open_votes;
    state.positions[0] = std::max(state.positions[0], position);
    state.refresh->sounding.count(node_id(keeper), {position, has_open_vote});
    state.refresh->answered |= 1 << keeper;
    visit(state);
  }

  /// Its ballot for an empty change is among those of the other writers, and can only find a value that is chosen.
  void close(State state) {
    if (state.chosen < state.refresh->sounding.needed()) {
      return;
    }
    state.positions[0] = state.refresh->sounding.needed();
    state.refresh->has_closed = true;
    bounds_.flaw == Flaw::returns_after_closing ? succeed(state) : visit(state);
  }

  void conclude(const State& state) {
    const NodeSet keepers = bounds_.flaw == Flaw::counts_old_keepers ? state.refresh->asked : own_keepers(state);
    state.refresh->sounding.confirms(state.positions[0], ids_in(keepers)) ? succeed(state) : ask_again(state);
  }

  void ask_again(State state) {
    Refresh& refresh = *state.refresh;
    refresh.asked = own_keepers(state);
    refresh.sounding = Sounding(ids_in(refresh.asked));
    refresh.answered = 0;
    refresh.has_asked_again = true;
    visit(state);
  }

  void succeed(const State& state) {
    const Refresh& refresh = *state.refresh;
    safe_ = safe_ && state.positions[0] >= refresh.owed;
    if (refresh.has_closed) {
      outcomes_.insert(refresh.has_asked_again ? Outcome::closed_and_asked_new_keepers : Outcome::closed_a_vote);
    } else if (refresh.has_asked_again) {
      outcomes_.insert(Outcome::asked_new_keepers);
    } else {
      outcomes_.insert(refresh.was_behind ? Outcome::caught_up : Outcome::was_current);
    }
  }

  static NodeSet own_keepers(const State& state) { return state.keepers[state.positions[0]]; }

  void visit(const State& state) {
    if (seen_.insert(key_of(state)).second) {
      frontier_.push_back(state);
    }
  }

  static std::string key_of(const State& state) {
    std::string key;
    const auto put = [&key](auto... numbers) { ((key += static_cast<char>(numbers)), ...); };
    for (int node = 0; node < most_nodes; ++node) {
      const Vote<NodeSet>& vote = state.votes[node];
      put(state.positions[node], vote.position, vote.value.has_value());
      // No ballot is held for a position that is chosen, so the rest of such a vote is never read.
      if (vote.position > state.chosen) {
        put(vote.promised.round, vote.accepted.round, vote.value.value_or(0));
      } else {
        put(0, 0, 0);
      }
    }
    put(state.keepers[1], state.keepers[2], state.keepers[3], state.crashes);
    if (const std::optional<Refresh>& refresh = state.refresh) {
      put(refresh->owed, refresh->sounding.needed(), refresh->asked, refresh->answered, refresh->was_behind,
          refresh->has_closed, refresh->has_asked_again);
    }
    return key;
  }

  Bounds bounds_;
  std::unordered_set<std::string> seen_;
  std::vector<State> frontier_;
  std::set<Outcome> outcomes_;
  bool safe_ = true;
};

/// The new keepers share no node with a majority of the old.
const std::vector<NodeSet> from_a_keeper{0b0111, 0b1100};
const std::vector<NodeSet> from_an_outsider{0b1110, 0b1001};

const std::set<Outcome> every_outcome{Outcome::was_current, Outcome::caught_up, Outcome::closed_a_vote,
                                      Outcome::asked_new_keepers, Outcome::closed_and_asked_new_keepers};

TEST(RefreshModel, AKeeperGetsEveryAcknowledgedDecision) {
  Explorer explorer({.keepers = from_a_keeper});
  EXPECT_TRUE(explorer.is_safe());
  EXPECT_EQ(explorer.outcomes(), every_outcome);
}

TEST(RefreshModel, SoDoesANodeThatIsNoKeeperYet) {
  Explorer explorer({.keepers = from_an_outsider});
  EXPECT_TRUE(explorer.is_safe());
  EXPECT_EQ(explorer.outcomes(), every_outcome);
}

TEST(RefreshModel, KeepersMayChangeAndChangeBack) {
  Explorer explorer({.keepers = from_a_keeper, .last_position = 3, .last_round = 1, .crashes = 0});
  EXPECT_TRUE(explorer.is_safe());
  EXPECT_EQ(explorer.outcomes(), every_outcome);
}

TEST(RefreshModel, EachRuleIsNeeded) {
  for (const Flaw flaw :
       {Flaw::returns_after_closing, Flaw::ignores_open_votes, Flaw::counts_old_keepers, Flaw::votes_before_syncing}) {
    EXPECT_FALSE(Explorer({.keepers = from_a_keeper, .flaw = flaw}).is_safe()) << static_cast<int>(flaw);
  }
}

}  // namespace
}  // namespace trihop::dht::model::refresh
