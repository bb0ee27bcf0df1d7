#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dht/overlays/can/options.h"
#include "dht/overlays/can/space/atlas.h"
#include "dht/overlays/can/space/torus.h"

namespace trihop::dht::can {

/// Space that a node ought to know the owner of, and does not.
struct Gap {
  Region region;

  /// The node's own region that it lies next to, unless it is a twin.
  std::optional<Region> beside;
};

/// The part of the space that one node knows: the regions that it holds, those next to the ones that it owns, and the
/// twins of the ones that it holds. Twins are where the same keys lie in other realities or under other hash functions;
/// knowing them lets any holder of a key name all the others.
class View {
 public:
  View(NodeId self, const Options& options) : self_(self), options_(options), torus_(options.dimensions) {}

  const Torus& torus() const { return torus_; }
  const Atlas& atlas() const { return atlas_; }
  const std::vector<Claim>& claims() const { return atlas_.claims(); }

  /// Each is exactly the region of a claim.
  const std::vector<Region>& owned() const { return owned_; }
  const std::vector<Region>& held() const { return held_; }
  const Claim& claim_to(const Region& held) const { return *atlas_.exactly(held); }

  bool has_place_in(std::uint8_t reality) const;
  bool borders_on(const Region& region) const;
  bool is_twin_of_held(const Region& region) const;
  bool are_twins(const Region& a, const Region& b) const;

  /// Where the key lies under each hash function in each reality. The first is where its backups are named.
  std::vector<Region> points_of(Key key) const;

  /// The smallest of the node's regions, if it has more than the one in some reality and those that it has earned.
  const Claim* spare() const;

  std::vector<Gap> gaps() const;

  /// Whether a claim from outside is well formed. Others are ignored.
  bool is_valid(const Claim& claim) const;

  /// Takes in those of the claims that concern this node, and returns whether anything changed.
  bool accept(std::span<const Claim> claims);

  /// The same for claims that the sender may only have heard of. It is not believed if it names this node as a holder
  /// out of the blue, for it may be speaking of a place that this node gave up long ago.
  bool hear(std::span<const Claim> claims, NodeId sender);

  /// Takes in all that the node had before a restart.
  void restore(std::span<const Claim> claims);

  /// Drops what no longer concerns this node. One with no place keeps what it has, to route by.
  bool prune();

 private:
  template <typename Believe>
  bool merge_all(std::span<const Claim> claims, Believe believe);
  bool supersedes_known(const Claim& claim) const;
  void list_own_regions();
  void find_gaps(const Region& region, const std::optional<Region>& beside, std::vector<Gap>& gaps) const;
  std::vector<Region> twins_of(const Region& region) const;

  NodeId self_;
  Options options_;
  Torus torus_;
  Atlas atlas_;
  std::vector<Region> owned_;
  std::vector<Region> held_;
};

}  // namespace trihop::dht::can
