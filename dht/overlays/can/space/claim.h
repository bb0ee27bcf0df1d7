#pragma once

#include <span>
#include <vector>

#include "dht/net/address.h"
#include "dht/overlays/can/space/region.h"

namespace trihop::dht::can {

/// Orders all claims to any one point.
struct Stamp {
  /// Above that of every claim that the author meant to replace. Zero for a claim to space that nobody seemed to have.
  std::uint64_t version = 0;

  /// Decides between claims that were written without knowledge of each other.
  std::uint64_t tiebreak = 0;

  auto operator<=>(const Stamp&) const = default;
  static auto fields(auto& self) { return std::tie(self.version, self.tiebreak); }
};

/// Says who has a region. Its owners live there: they know the adjacent regions, and route. There is one, or several
/// if regions are shared among peers (section 3.4). Its backups only keep copies of the data, to make up the number of
/// replicas.
struct Claim {
  Region region;
  Stamp stamp;

  /// The owners, then the backups.
  std::vector<Peer> holders;
  std::uint8_t owner_count = 1;

  /// The owner has this region for its weight, and does not count it as one too many.
  bool earned = false;

  std::span<const Peer> owners() const { return std::span(holders).first(owner_count); }
  std::span<const Peer> backups() const { return std::span(holders).subspan(owner_count); }
  bool owned_by(NodeId node) const { return contains(owners(), node); }
  bool held_by(NodeId node) const { return contains(holders, node); }

  bool operator==(const Claim&) const = default;
  static auto fields(auto& self) {
    return std::tie(self.region, self.stamp, self.holders, self.owner_count, self.earned);
  }
};

}  // namespace trihop::dht::can
