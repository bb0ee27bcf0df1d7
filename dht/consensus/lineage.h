#pragma once

// Voting gives the catalog one history. A recovery, or a keeper that has forgotten its votes, can give it a second, so
// nodes must be able to tell whether they are on the same one, however far apart they are.
//
// Each decision holds the hash of the one before. The latest hashes settle that question exactly. Further back, a
// decision is known by its author: one run of one node, which only ever writes to one history. So a history that has a
// later decision by the same author has this one too. The exception is a vote that a recovery adopts, since its author
// may have got something else decided in its place. The recovery's record keeps that vote's hash.

#include <map>
#include <vector>

#include "dht/consensus/paxos.h"
#include "dht/net/address.h"
#include "dht/net/numbered.h"

namespace trihop::dht {

/// A recovery at level 1 left no record, but moved the position to the next multiple of this, or beyond.
constexpr Position first_level_recovery_leap = Position{1} << 44;

/// Identifies one decision.
struct Milestone {
  Position position = 0;

  /// Both are zero for a decision of level 1.
  std::uint64_t author = 0;
  std::uint64_t hash = 0;

  bool operator==(const Milestone&) const = default;
  static auto fields(auto& self) { return std::tie(self.position, self.author, self.hash); }
};

/// A decision that was made without a vote.
struct RecoveryRecord {
  /// Random, and never zero.
  std::uint64_t id = 0;

  /// The last position that it shares with the history that it left.
  Position forked_after = 0;

  std::vector<NodeId> survivors;

  /// They are still called now and then, so that the two histories meet if there are two.
  std::vector<Address> dropped;

  /// The hash of the open vote that it put after `forked_after`, if any. Lineage fills this in.
  std::optional<std::uint64_t> adopted;

  bool operator==(const RecoveryRecord&) const = default;
  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.id), essential<2>(self.forked_after), ignorable<3>(self.survivors),
                      ignorable<4>(self.dropped), essential<5>(self.adopted));
  }
};

/// Where one state of the catalog comes from. It is the same on every node that has that state.
struct Lineage {
  /// The first position that has a hash; zero at level 1.
  Position chained_from = 0;

  Milestone last;

  /// Writes are the decisions that someone asked for, as opposed to the cluster's upkeep. At level 1 all count.
  Milestone last_write;
  std::uint64_t writes = 0;

  /// Oldest first, ending with that of `last`.
  std::vector<std::uint64_t> recent_hashes;

  /// The latest position of each author, but for those who have written nothing since `forgotten_up_to`.
  std::map<std::uint64_t, Position> authors;
  Position forgotten_up_to = 0;

  /// The latest few, oldest first.
  std::vector<RecoveryRecord> recoveries;

  /// Of a catalog at level 1.
  static Lineage unchained_at(Position position);

  void advance(const Milestone& next, bool is_write);

  /// Call it right after advancing to the recovery's own decision.
  void note_recovery(RecoveryRecord recovery);

  /// Whether that decision led to this state. One so old that its author is forgotten is taken to have.
  bool includes(const Milestone& milestone) const;

  /// The last position that the two histories are known to share. They may share more.
  Position shared_with(const Lineage& other) const;

  /// Whether this history has been recovered since it parted from the other.
  bool was_recovered_apart_from(const Lineage& other) const;

  bool has_recovery(std::uint64_t id) const;

  /// Tells the histories on either side of a recovery apart; zero until the first.
  std::uint64_t epoch() const { return recoveries.empty() ? 0 : recoveries.back().id; }

  bool operator==(const Lineage&) const = default;
  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.chained_from), essential<2>(self.last), essential<3>(self.last_write),
                      essential<4>(self.writes), essential<5>(self.recent_hashes), essential<6>(self.authors),
                      essential<7>(self.forgotten_up_to), essential<8>(self.recoveries));
  }

 private:
  /// Zero if it is no longer known.
  std::uint64_t hash_at(Position position) const;

  /// The recovery that adopted the decision at this position, or null.
  const RecoveryRecord* adopter_of(Position position) const;
};

}  // namespace trihop::dht
