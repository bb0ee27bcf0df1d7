#pragma once

#include <functional>
#include <memory>

#include "dht/overlays/weighted/point_table.h"
#include "dht/overlays/weighted/scheme.h"

namespace trihop::dht::weighted {

/// The order in which the members of one roster claim each key. It depends on the scheme and on their ids and weights
/// alone, and a change to one member leaves the others' order as it was. For use on one thread.
class Placement {
 public:
  struct Claim {
    double height;

    /// An index into members().
    std::uint32_t member;

    auto operator<=>(const Claim&) const = default;
  };

  using Filter = std::function<bool(NodeId)>;

  Placement(Scheme scheme, std::span<const WeightedPeer> roster);

  /// Gives callers on one thread the same object for the same arguments, or the thousands of nodes of a simulation
  /// would each hold a table of all the others.
  static std::shared_ptr<const Placement> shared(Scheme scheme, std::span<const WeightedPeer> roster);

  /// In order of id.
  const std::vector<WeightedPeer>& members() const { return members_; }

  /// Null for a stranger.
  const WeightedPeer* find(NodeId node) const;

  /// Equal where the ids and weights are.
  std::uint64_t fingerprint() const { return fingerprint_; }

  /// The `count` lowest of the members that have weight and pass the filter, lowest first. Without double hashing it
  /// takes O(log n) expected time (theorems 4 and 8).
  std::vector<Claim> lowest(Key key, std::size_t count, const Filter& eligible = {}) const;

  std::vector<Peer> peers_of(std::span<const Claim> claims) const;

  /// The distance from one of a member's points to the key, straight from the definition.
  std::uint64_t distance(Key key, NodeId node, std::uint32_t copy) const;

 private:
  class Contest;

  /// Members whose weights are within a factor of two, so that only those near a key can be its lowest.
  struct Layer {
    double greatest_weight = 0;
    std::vector<std::uint32_t> members;
  };

  void sort_into_layers();
  const std::vector<PointTable>& tables_of(std::uint32_t partition) const;

  Scheme scheme_;
  std::vector<WeightedPeer> members_;
  std::uint64_t fingerprint_ = 0;
  std::vector<Layer> layers_;

  /// For each partition, one for each layer; made when first needed.
  mutable std::vector<std::vector<PointTable>> tables_;
};

}  // namespace trihop::dht::weighted
