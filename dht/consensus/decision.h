#pragma once

#include <map>
#include <optional>
#include <vector>

#include "dht/consensus/paxos.h"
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

  bool is_keeper(NodeId node) const;
  void apply(const RosterChange& change);

  static auto fields(auto& self) {
    return std::tie(self.cluster_id, self.secret, self.overlay, self.members, self.keepers);
  }
};

/// The step from one state of the catalog to the next. It has no conditions: its proposer tests those against the one
/// state to which it can apply.
struct Change {
  std::optional<RosterChange> roster;

  /// For Ledger::Application; empty for no change.
  Bytes application;

  static auto fields(auto& self) { return std::tie(self.roster, self.application); }
};

struct Decision {
  /// Drawn anew by each run of a node. With `serial`, it lets a proposer know its own decision.
  std::uint64_t author = 0;
  std::uint64_t serial = 0;
  Change change;

  static auto fields(auto& self) { return std::tie(self.author, self.serial, self.change); }
};

/// The whole catalog at one position.
struct Snapshot {
  Position position = 0;
  Charter charter;
  Bytes application;

  static auto fields(auto& self) { return std::tie(self.position, self.charter, self.application); }
};

}  // namespace trihop::dht
