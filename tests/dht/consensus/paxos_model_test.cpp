// Explores every state that the rules in dht/consensus/paxos.h can reach in a small world, and checks that no position
// ever has two values chosen.
//
// Two proposers compete for two positions. Each writes its own number, and decision 1 names the keepers of position 2,
// so the two values lead to different keepers, who need share none with a majority of the old. A request, once sent,
// may reach any keeper at any time, any number of times. A reply arrives or is lost; one that is merely late is covered
// too, because a proposer may act on its tally at any later moment. A proposer may crash and forget everything, its
// ballots included.

#include <gtest/gtest.h>

#include <set>
#include <unordered_set>

#include "dht/consensus/paxos.h"

namespace trihop::dht {
namespace {

using Value = std::uint8_t;

enum class Flaw { none, ignores_accepted_value, reuses_round_zero, keeps_old_keepers, forgets_vote };

struct Bounds {
  Position last_position = 1;
  std::uint64_t last_round = 1;
  int crashes = 0;
  Flaw flaw = Flaw::none;
};

constexpr int keeper_count = 4;

struct Request {
  Position position = 0;
  Ballot ballot;
  Value value = 0;  // Zero asks for a promise.
  std::uint8_t keepers = 0;

  auto operator<=>(const Request&) const = default;
};

struct Proposer {
  /// The value that it knows to be chosen at position 1.
  Value learnt = 0;
  bool owns_round_zero = false;
  std::optional<Request> asking;

  /// The votes in the replies that granted `asking`, by keeper.
  std::array<std::optional<Vote<Value>>, keeper_count> grants;
};

struct State {
  std::array<Vote<Value>, keeper_count> votes;
  std::array<Proposer, 2> proposers;

  /// In order, without repeats.
  std::vector<Request> sent;

  /// By position: the value of which a proposer has seen a majority accept.
  std::array<Value, 3> chosen{};
  int crashes = 0;
};

NodeId id_of(int index) {
  return NodeId{static_cast<std::uint64_t>(index) + 1};
}

class Explorer {
 public:
  explicit Explorer(Bounds bounds) : bounds_(bounds) {}

  /// False if two values can be chosen at one position.
  bool is_safe() {
    visit({});
    while (!frontier_.empty() && safe_) {
      const State state = std::move(frontier_.back());
      frontier_.pop_back();
      deliver(state);
      for (int proposer = 0; proposer < 2; ++proposer) {
        start_ballots(state, proposer);
        act_on_tally(state, proposer);
        crash(state, proposer);
      }
    }
    return safe_;
  }

  /// Every pair of values that was chosen at the two positions.
  const std::set<std::pair<int, int>>& outcomes() const { return outcomes_; }

 private:
  /// As a set of bits.
  static std::uint8_t keepers_after(Value decision) {
    return std::array<std::uint8_t, 3>{0b0111, 0b1100, 0b1001}[decision];
  }

  void deliver(const State& state) {
    for (const Request& request : state.sent) {
      for (int keeper = 0; keeper < keeper_count; ++keeper) {
        if ((request.keepers >> keeper & 1) == 0) {
          continue;
        }
        Vote<Value> vote = state.votes[keeper];
        if (request.value != 0 ? !vote.accept(request.position, request.ballot, request.value)
                               : !vote.promise(request.position, request.ballot)) {
          continue;
        }
        State next = state;
        next.votes[keeper] = vote;
        visit(next);
        if (Proposer& proposer = next.proposers[request.ballot.proposer.bits - 1]; proposer.asking == request) {
          proposer.grants[keeper] = vote;
          visit(next);
        }
      }
    }
  }

  void start_ballots(const State& state, int index) {
    const Proposer& proposer = state.proposers[index];
    const Position position = proposer.learnt == 0 ? 1 : 2;
    if (position > bounds_.last_position) {
      return;
    }
    const bool asks_old_keepers = index == 1 && bounds_.flaw == Flaw::keeps_old_keepers;
    const std::uint8_t keepers = keepers_after(asks_old_keepers ? 0 : proposer.learnt);
    if (proposer.owns_round_zero) {
      send(state, index, {position, {0, id_of(index)}, own_value(state, index), keepers});
    }
    const std::uint64_t round = proposer.asking ? proposer.asking->ballot.round + 1 : 1;
    if (round <= bounds_.last_round) {
      send(state, index, {position, {round, id_of(index)}, 0, keepers});
    }
    if (position == 1 && state.chosen[1] != 0) {
      State next = state;
      next.proposers[index] = {state.chosen[1]};
      visit(next);
    }
  }

  void act_on_tally(const State& state, int index) {
    const Proposer& proposer = state.proposers[index];
    if (!proposer.asking) {
      return;
    }
    Request request = *proposer.asking;
    const Tally<Value> tally = tally_of(proposer);
    if (!tally.has_majority()) {
      return;
    }
    if (request.value == 0) {
      const bool adopts = tally.value_to_adopt() && bounds_.flaw != Flaw::ignores_accepted_value;
      request.value = adopts ? *tally.value_to_adopt() : own_value(state, index);
      send(state, index, request);
      return;
    }
    State next = state;
    safe_ = safe_ && (state.chosen[request.position] == 0 || state.chosen[request.position] == request.value);
    next.chosen[request.position] = request.value;
    outcomes_.emplace(next.chosen[1], next.chosen[2]);
    if (request.position == 1) {
      next.proposers[index] = {request.value, request.value == own_value(state, index)};
    }
    visit(next);
  }

  void crash(const State& state, int index) {
    if (index != 0 || state.crashes == bounds_.crashes) {
      return;
    }
    State next = state;
    ++next.crashes;
    const Value learnt = state.proposers[index].learnt;
    next.proposers[index] = {learnt, bounds_.flaw == Flaw::reuses_round_zero && learnt == 1};
    if (bounds_.flaw == Flaw::forgets_vote) {
      next.votes[index] = {};
    }
    visit(next);
  }

  /// A proposer that has crashed comes back with another change to make.
  static Value own_value(const State& state, int index) { return index == 0 && state.crashes > 0 ? 2 : index + 1; }

  static Tally<Value> tally_of(const Proposer& proposer) {
    std::vector<NodeId> keepers;
    for (int keeper = 0; keeper < keeper_count; ++keeper) {
      if ((proposer.asking->keepers >> keeper & 1) != 0) {
        keepers.push_back(id_of(keeper));
      }
    }
    Tally<Value> tally(keepers);
    for (int keeper = 0; keeper < keeper_count; ++keeper) {
      if (proposer.grants[keeper]) {
        tally.count(id_of(keeper), *proposer.grants[keeper]);
      }
    }
    return tally;
  }

  void send(State state, int index, const Request& request) {
    state.proposers[index] = {state.proposers[index].learnt, false, request};
    const auto place = std::lower_bound(state.sent.begin(), state.sent.end(), request);
    if (place == state.sent.end() || *place != request) {
      state.sent.insert(place, request);
    }
    visit(state);
  }

  void visit(const State& state) {
    if (seen_.insert(key_of(state)).second) {
      frontier_.push_back(state);
    }
  }

  static std::string key_of(const State& state) {
    std::string key;
    key.reserve(128);
    const auto put = [&key](auto... numbers) { ((key += static_cast<char>(numbers)), ...); };
    const auto put_request = [&put](const Request& request) {
      put(request.position, request.ballot.round, request.ballot.proposer.bits, request.value, request.keepers);
    };
    for (const Vote<Value>& vote : state.votes) {
      put(vote.position, vote.promised.round, vote.promised.proposer.bits, vote.accepted.round,
          vote.accepted.proposer.bits, vote.value.value_or(0));
    }
    for (const Proposer& proposer : state.proposers) {
      put(proposer.learnt, proposer.owns_round_zero);
      put_request(proposer.asking.value_or(Request()));
      for (const std::optional<Vote<Value>>& grant : proposer.grants) {
        grant ? put(1, grant->accepted.round, grant->accepted.proposer.bits, grant->value.value_or(0)) : put(0);
      }
    }
    put(state.chosen[1], state.chosen[2], state.crashes);
    for (const Request& request : state.sent) {
      put_request(request);
    }
    return key;
  }

  Bounds bounds_;
  std::unordered_set<std::string> seen_;
  std::vector<State> frontier_;
  std::set<std::pair<int, int>> outcomes_;
  bool safe_ = true;
};

TEST(PaxosModel, OnePositionIsSafeThroughRetriesAndCrashes) {
  EXPECT_TRUE(Explorer({.last_round = 2}).is_safe());
  EXPECT_TRUE(Explorer({.crashes = 1}).is_safe());
}

TEST(PaxosModel, AChangeOfKeepersAndRoundZeroAreSafe) {
  Explorer explorer({.last_position = 2, .crashes = 1});
  EXPECT_TRUE(explorer.is_safe());
  EXPECT_EQ(explorer.outcomes(), (std::set<std::pair<int, int>>{{1, 0}, {1, 1}, {1, 2}, {2, 0}, {2, 1}, {2, 2}}));
}

TEST(PaxosModel, EachRuleIsNeeded) {
  EXPECT_FALSE(Explorer({.flaw = Flaw::ignores_accepted_value}).is_safe());
  EXPECT_FALSE(Explorer({.crashes = 1, .flaw = Flaw::forgets_vote}).is_safe());
  EXPECT_FALSE(Explorer({.last_position = 2, .flaw = Flaw::keeps_old_keepers}).is_safe());
  EXPECT_FALSE(Explorer({.last_position = 2, .crashes = 1, .flaw = Flaw::reuses_round_zero}).is_safe());
}

}  // namespace
}  // namespace trihop::dht
