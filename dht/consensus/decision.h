#pragma once

#include <map>
#include <optional>
#include <vector>

#include "dht/consensus/lineage.h"
#include "dht/level.h"
#include "dht/overlay/overlay.h"

namespace trihop::dht {

/// Five survive the loss of two, and more would only slow writes down.
constexpr std::size_t max_keepers = 5;

/// Each write is announced to every member, which is what bounds a cluster.
constexpr std::size_t max_members = 1024;

/// A change must fit a frame with room to spare. Writers of many zones take them in lots.
constexpr std::size_t max_change_size = 4 << 20;

struct Member {
  Address address;
  double weight = 1;

  /// It is handing over its data, and takes on no duty.
  bool leaving = false;

  bool operator==(const Member&) const = default;
  static auto fields(auto& self) { return std::tie(self.address, self.weight, self.leaving); }
};

struct RosterChange {
  std::map<NodeId, Member> set;
  std::vector<NodeId> remove;
  std::optional<std::vector<NodeId>> keepers;

  static auto fields(auto& self) { return std::tie(self.set, self.remove, self.keepers); }
};

/// The step from one state of the catalog to the next. It has no conditions: its proposer tests those against the one
/// state to which it can apply.
struct Change {
  std::optional<RosterChange> roster;

  /// For Ledger::Application; empty for no change.
  Bytes application;

  // The rest need level 2, or this very change to bring it.
  std::optional<Level> new_level;
  std::vector<NodeId> bar;
  std::vector<NodeId> unbar;
  std::optional<RecoveryRecord> recovery;

  /// The application's part is the cluster's own housekeeping. Level 1 does not record this.
  bool is_upkeep = false;

  /// Whether someone asked for it, and would miss it.
  bool is_write() const { return (!application.empty() && !is_upkeep) || !bar.empty(); }

  bool changes_charter() const { return roster || new_level || !bar.empty() || !unbar.empty(); }
};

inline Change as_upkeep(Change change) {
  change.is_upkeep = true;
  return change;
}

/// The part of the catalog that describes the cluster itself.
struct Charter {
  /// Drawn by the founder. It tells two clusters apart although they have one secret.
  std::uint64_t cluster_id = 0;

  /// Random bytes, also drawn by the founder, from which every node derives the same hash seeds and cookie keys.
  std::array<std::uint8_t, 32> secret{};

  OverlaySettings overlay;
  std::map<NodeId, Member> members;

  /// Always members, and never none.
  std::vector<NodeId> keepers;

  Level level = first_level;

  /// The latest nodes that an operator has taken out. One that comes back may be a member, but no keeper.
  std::vector<NodeId> barred;

  bool is_keeper(NodeId node) const;
  bool is_barred(NodeId node) const;
  void apply(const Change& change);
};

struct Decision {
  /// Drawn anew by each run of a node. With `serial`, it lets a proposer know its own decision.
  std::uint64_t author = 0;
  std::uint64_t serial = 0;
  Change change;

  /// The hash of the decision before; zero while that is of level 1.
  std::uint64_t parent = 0;

  /// `encoded` is this decision's own bytes.
  Milestone milestone(Position position, ByteView encoded) const;
};

/// The whole catalog at one position.
struct Snapshot {
  Position position = 0;
  Charter charter;
  Bytes application;
  Lineage lineage;
};

// Each is written as level 1 has it, with all the rest in a trailer.

template <>
struct Codec<Decision> {
  static void put(Encoder& out, const Decision& decision);
  static void get(Decoder& in, Decision& decision);
};

template <>
struct Codec<Snapshot> {
  static void put(Encoder& out, const Snapshot& snapshot);
  static void get(Decoder& in, Snapshot& snapshot);
};

}  // namespace trihop::dht
