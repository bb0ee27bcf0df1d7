#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// Landmark ordering (section 3.6). The paper's well-known machines are here a cluster's first members.
class Landmarks {
 public:
  /// Positions in the list of landmarks, the nearest first.
  using Ordering = std::vector<std::size_t>;

  explicit Landmarks(Node& node);

  const std::vector<Landmark>& list() const { return list_; }

  /// Keeps the earliest of both lists, so that all nodes come to have the same.
  void merge(std::span<const Landmark> others);

  /// Makes this node a landmark if there are too few.
  void volunteer();

  /// Learns the landmarks from the contact, and times the round trip to each. Empty while there are too few, and
  /// nothing if the contact knows none.
  Task<std::optional<Ordering>> measure(Peer contact);

 private:
  Task<Duration> time_round_trip(Peer peer);

  Node& node_;
  std::vector<Landmark> list_;
  Service service_;
};

/// A random point in the ordering's portion of the space. The first axis is cut into m parts for the nearest landmark,
/// the next into m - 1 for the second, and so on. With an empty ordering, that is any point.
Region point_for(const Landmarks::Ordering& ordering, const Torus& torus, std::uint8_t reality, Random& random);

}  // namespace trihop::dht::can
