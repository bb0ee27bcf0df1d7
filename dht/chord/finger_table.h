#pragma once

#include <map>

#include "dht/chord/neighbourhood.h"

namespace trihop::dht::chord {

/// The fingers of a machine's virtual nodes (section 4.3), and the way to a key by them. A finger is kept only if it
/// reaches past the node's successor list and short of the machine's next node, which would serve better.
class FingerTable {
 public:
  /// The finger that is the successor of start().
  struct Slot {
    Position own = 0;
    int level = 0;

    Position start() const { return own + (Position{1} << level); }
    auto operator<=>(const Slot&) const = default;
  };

  FingerTable(const Neighbourhood& neighbourhood, const Parameters& parameters)
      : neighbourhood_(neighbourhood), parameters_(parameters) {}

  /// The slots that are worth filling, each node's nearest first. It empties all others.
  std::vector<Slot> review();

  /// Null if the slot is empty or its machine is silent.
  const Point* find(Slot slot) const;
  void set(Slot slot, const Point& finger) { fingers_[slot] = finger; }

  /// Other machines with a node between this machine's nearest and the position, the closest preceding first.
  std::vector<Peer> closer_to(Position position) const;

  /// A node's nearest finger that is not silent, for when its whole successor list is; otherwise null.
  const Point* nearest(Position own) const;

  /// Adds the fingers' machines that are not among these.
  void add_machines(std::vector<Peer>& machines) const;

 private:
  const Neighbourhood& neighbourhood_;
  const Parameters& parameters_;
  std::map<Slot, Point> fingers_;
};

}  // namespace trihop::dht::chord
