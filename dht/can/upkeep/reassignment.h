#pragma once

#include <cstdint>

#include "dht/can/node/node.h"

namespace trihop::dht::can {

/// The searches that this node has finished.
struct ReassignmentCounts {
  std::uint32_t searches = 0;

  /// A step is the choice of a neighbour in the other half of a region, so a spare region's own sibling takes one.
  std::uint32_t steps = 0;
  std::uint32_t most_steps = 0;
};

/// Background reassignment (appendix A). A node with a spare region searches the other half of its parent for two
/// sibling leaves, and gives the region to one of them. That node then has a spare of its own, which its sibling takes.
class Reassignment {
 public:
  explicit Reassignment(Node& node);

  /// Starts to shed the claim. If messages are lost nothing happens, and it is to be called again.
  void shed(const Claim& spare);

  const ReassignmentCounts& counts() const { return counts_; }

 private:
  void descend(const Region& from, FindTaker search);
  void on_find_taker(const FindTaker& search);
  void on_taker_found(const Peer& taker, const TakerFound& found);

  Node& node_;
  ReassignmentCounts counts_;
  Service service_;
};

}  // namespace trihop::dht::can
