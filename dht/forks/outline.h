#pragma once

// The rules by which two nodes that meet with different histories of the catalog choose one, with no I/O. Both apply
// them to the same two outlines, so at most one gives way. tests/dht/consensus explores them exhaustively.

#include "dht/consensus/lineage.h"

namespace trihop::dht {

/// What one node says of its history.
struct Outline {
  std::uint64_t cluster_id = 0;
  NodeId node;
  Lineage lineage;

  /// A write that it has voted for, and that may have been acknowledged without its hearing so.
  std::optional<Milestone> open_write;

  /// Most keepers of this history have just answered for it. Only known if it was asked.
  bool has_majority = false;

  /// Nothing would be lost with this cluster that a restart does not bring back.
  bool holds_nothing = false;

  std::uint32_t members = 0;

  /// Its roster has a member at the address of the node that asked.
  bool lists_asker = false;

  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.cluster_id), essential<2>(self.node), essential<3>(self.lineage),
                      essential<4>(self.open_write), ignorable<5>(self.has_majority), ignorable<6>(self.holds_nothing),
                      ignorable<7>(self.members), ignorable<8>(self.lists_asker));
  }
};

enum class Kinship : std::uint8_t {
  /// One history, in which either may be ahead.
  same,
  /// The other has been recovered from a state that has all that this one has, so this one can simply follow.
  behind,
  ahead,
  /// Each has, or may have, something that the other lacks.
  apart,
  other_cluster,
};

Kinship kinship_of(const Outline& mine, const Outline& theirs);

/// For histories that are apart. In this order:
///
/// 1. A history that has all of the other's writes, and more, wins.
/// 2. A recovery loses to the history that it left, if that still has most of its keepers. If not, neither gives way.
/// 3. Of two recoveries the one with more writes wins, once it has most of its keepers.
/// 4. Otherwise, and whenever no write is at stake, a majority of keepers wins, and then the greater number of writes.
///
/// Before all these, no node goes back to an earlier state of its own history, and a survivor gives way to its recovery
/// if that has adopted another vote than the survivor's own.
bool gives_way(const Outline& mine, const Outline& theirs);

/// For another cluster. A founder that has lost its disk starts a cluster of its own, and must find its way back.
bool gives_way_to_other_cluster(const Outline& mine, const Outline& theirs);

}  // namespace trihop::dht
