#pragma once

#include <cstdint>
#include <map>

#include "dht/overlays/can/node/node.h"

namespace trihop::dht::can {

/// Background reassignment (appendix A). A node with a spare region searches the other half of its parent for two
/// sibling leaves, and gives the region to one of them. That node then has a spare of its own, which its sibling takes.
class Reassignment {
 public:
  explicit Reassignment(Node& node);

  /// Starts to shed the claim. If messages are lost nothing happens, and it is to be called again.
  void shed(const Claim& spare);

  /// How many of this node's searches took each number of steps. A step is the choice of a neighbour in the other half
  /// of a region, so finding a spare region's own sibling takes one.
  const std::map<std::uint8_t, std::uint32_t>& searches_by_steps() const { return searches_by_steps_; }

 private:
  void descend(const Region& from, FindTaker search);
  void on_find_taker(const FindTaker& search);
  void on_taker_found(const Peer& taker, const TakerFound& found);

  Node& node_;
  std::map<std::uint8_t, std::uint32_t> searches_by_steps_;
  Service service_;
};

}  // namespace trihop::dht::can
