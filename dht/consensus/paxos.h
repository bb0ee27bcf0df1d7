#pragma once

// The rules by which the catalog's keepers choose one decision: single-decree Paxos, as in Lamport's "Paxos Made
// Simple", with no I/O. tests/dht/consensus/paxos_model_test.cpp explores them exhaustively.
//
// The catalog is a chain. The keepers that vote on decision n + 1 are those named as of decision n, so changing keepers
// is a decision like any other. Three duties fall to the code around these rules:
//
// - A keeper syncs its Vote before it replies.
// - A keeper votes on n + 1 only once decision n is on its disk, because that vote replaces its vote on n.
// - Round zero of n + 1 belongs to the process that wrote decision n, which may use it once. No ballot is lower, so it
//   needs no promises, and a steady writer decides in one round trip.

#include <algorithm>
#include <compare>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "dht/key.h"

namespace trihop::dht {

/// The number of a decision, and of the catalog's state after it.
using Position = std::uint64_t;

struct Ballot {
  std::uint64_t round = 0;
  NodeId proposer;

  auto operator<=>(const Ballot&) const = default;
  static auto fields(auto& self) { return std::tie(self.round, self.proposer); }
};

/// All that a keeper remembers.
template <typename Value>
struct Vote {
  Position position = 0;
  Ballot promised;
  Ballot accepted;
  std::optional<Value> value;

  /// The same ballot is never promised twice, so a proposer that has crashed and forgotten it cannot use it again.
  bool promise(Position at, Ballot ballot) {
    if (!move_to(at) || ballot <= promised) {
      return false;
    }
    promised = ballot;
    return true;
  }

  bool accept(Position at, Ballot ballot, const Value& proposed) {
    if (!move_to(at) || ballot < promised) {
      return false;
    }
    promised = accepted = ballot;
    value = proposed;
    return true;
  }

  static auto fields(auto& self) { return std::tie(self.position, self.promised, self.accepted, self.value); }

 private:
  bool move_to(Position at) {
    if (at > position) {
      *this = {.position = at};
    }
    return at == position;
  }
};

constexpr std::size_t majority_of(std::size_t keepers) {
  return keepers / 2 + 1;
}

/// The keepers that have granted one request of one ballot.
template <typename Value>
class Tally {
 public:
  explicit Tally(std::vector<NodeId> keepers)
      : needed_(majority_of(keepers.size())), waiting_for_(std::move(keepers)) {}

  /// `vote` is the keeper's, after it granted the request. Repeats and strangers do not count.
  void count(NodeId keeper, const Vote<Value>& vote) {
    if (std::erase(waiting_for_, keeper) == 0) {
      return;
    }
    ++granted_;
    if (vote.value && (!latest_value_ || vote.accepted > latest_ballot_)) {
      latest_ballot_ = vote.accepted;
      latest_value_ = vote.value;
    }
  }

  bool has_majority() const { return granted_ >= needed_; }

  /// After a majority of promises: the only value that is safe to propose, if there is one that may have been chosen.
  const std::optional<Value>& value_to_adopt() const { return latest_value_; }

 private:
  std::size_t needed_;
  std::size_t granted_ = 0;
  std::vector<NodeId> waiting_for_;
  Ballot latest_ballot_;
  std::optional<Value> latest_value_;
};

/// Where one node stands in the chain.
struct Standing {
  Position position = 0;

  /// The node has accepted a value for the next position, which may or may not have been chosen.
  bool has_open_vote = false;

  static auto fields(auto& self) { return std::tie(self.position, self.has_open_vote); }
};

/// One round of asking the keepers where the chain stands, for a node that must know of every decision that was
/// acknowledged before the round began.
class Sounding {
 public:
  explicit Sounding(std::vector<NodeId> keepers) : asked_(keepers), waiting_for_(std::move(keepers)) {}

  /// Repeats and strangers do not count.
  void count(NodeId keeper, const Standing& standing) {
    if (std::erase(waiting_for_, keeper) != 0) {
      // An open vote may be all that this majority knows of an acknowledged write.
      needed_ = std::max(needed_, standing.position + (standing.has_open_vote ? 1 : 0));
    }
  }

  bool has_majority() const { return asked_.size() - waiting_for_.size() >= majority_of(asked_.size()); }

  /// The position that the node must reach, if need be by getting some decision made there.
  Position needed() const { return needed_; }

  /// Whether a node at this position, where these are the keepers, lacks nothing. Only they can have chosen its next
  /// decision, so the word of any others proves nothing.
  bool confirms(Position position, const std::vector<NodeId>& keepers) const {
    return has_majority() && position >= needed_ && keepers == asked_;
  }

 private:
  std::vector<NodeId> asked_;
  std::vector<NodeId> waiting_for_;
  Position needed_ = 0;
};

}  // namespace trihop::dht
