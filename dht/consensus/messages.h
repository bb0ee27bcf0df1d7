#pragma once

#include "dht/consensus/decision.h"
#include "dht/net/messenger.h"

namespace trihop::dht {

/// A keeper's vote on an encoded Decision.
using DecisionVote = Vote<Bytes>;

struct KeeperReply {
  bool granted = false;

  /// Where the keeper's catalog stands. At or past the position asked about, there is nothing left to vote on.
  Position position = 0;

  /// Carries its value only in a granted promise.
  DecisionVote vote;

  /// Another proposer has just been turned away, and deserves a gap.
  bool others_waiting = false;

  static auto fields(auto& self) { return std::tie(self.granted, self.position, self.vote, self.others_waiting); }
};

/// Without a value it asks for a promise; with one, for acceptance.
struct AskKeeper {
  static constexpr MessageType type = message_type(Family::consensus, 1);
  using Reply = KeeperReply;

  Position position = 0;
  Ballot ballot;
  std::optional<Bytes> value;

  static auto fields(auto& self) { return std::tie(self.position, self.ballot, self.value); }
};

struct AskStanding {
  static constexpr MessageType type = message_type(Family::consensus, 2);
  using Reply = Standing;
};

/// For recovery, which takes no vote of its own.
struct AskVote {
  static constexpr MessageType type = message_type(Family::consensus, 6);
  using Reply = DecisionVote;
};

/// Answered once the receiver serves the decision.
struct Announce {
  static constexpr MessageType type = message_type(Family::consensus, 3);
  using Reply = Done;

  Position position = 0;

  /// Null leaves the receiver to ask.
  SharedBytes decision;

  static auto fields(auto& self) { return std::tie(self.position, self.decision); }
};

struct Decisions {
  Position position = 0;

  /// None, although the sender is ahead, means that they are gone: take a snapshot.
  std::vector<SharedBytes> next;

  static auto fields(auto& self) { return std::tie(self.position, self.next); }
};

struct AskDecisions {
  static constexpr MessageType type = message_type(Family::consensus, 4);
  using Reply = Decisions;

  Position after = 0;

  static auto fields(auto& self) { return std::tie(self.after); }
};

struct SnapshotPiece {
  Position position = 0;
  std::uint64_t total_size = 0;
  Bytes bytes;

  static auto fields(auto& self) { return std::tie(self.position, self.total_size, self.bytes); }
};

struct AskSnapshot {
  static constexpr MessageType type = message_type(Family::consensus, 5);
  static constexpr Lane lane = Lane::bulk;
  using Reply = SnapshotPiece;

  std::uint64_t offset = 0;

  static auto fields(auto& self) { return std::tie(self.offset); }
};

}  // namespace trihop::dht
