#pragma once

#include <vector>

#include "dht/net/message_type.h"
#include "dht/overlays/chord/ring.h"

namespace trihop::dht::chord {

/// What one virtual node tells another that may be its neighbour. The answer is a report the other way.
struct Report {
  Position from = 0;
  Position to = 0;

  /// Of the sender, on which the receiver lies.
  Side side = Side::ahead;

  /// The nodes that the sender knows between the two, and those on its far side; both in order away from the sender.
  std::vector<Point> between;
  std::vector<Point> beyond;

  static auto fields(auto& self) { return std::tie(self.from, self.to, self.side, self.between, self.beyond); }
};

/// All that one machine has to tell another at the moment. With no reports, it is a ping or a farewell.
struct Stabilise {
  static constexpr MessageType type = message_type(Family::chord, 1);
  using Reply = Stabilise;

  bool leaving = false;
  std::vector<Report> reports;

  /// In a reply: the positions that were addressed, and at which the sender has no node.
  std::vector<Position> vacant;

  static auto fields(auto& self) { return std::tie(self.leaving, self.reports, self.vacant); }
};

/// The nodes around a position, or else machines that are closer to it.
struct Vicinity {
  /// From the position's successor on.
  std::vector<Point> ahead;
  std::vector<Point> behind;
  std::vector<Peer> closer;

  static auto fields(auto& self) { return std::tie(self.ahead, self.behind, self.closer); }
};

struct Seek {
  static constexpr MessageType type = message_type(Family::chord, 2);
  using Reply = Vicinity;

  Position position = 0;

  /// Whole lists on both sides, as a joiner needs, and not just the first successors.
  bool whole_lists = false;

  static auto fields(auto& self) { return std::tie(self.position, self.whole_lists); }
};

}  // namespace trihop::dht::chord
