#pragma once

#include <span>

#include "dht/overlays/chord/neighbourhood.h"

namespace trihop::dht::chord {

/// The fingers of a machine's virtual nodes (section 4.3), and the way to a key by them. A finger is kept only if it
/// reaches past the node's successor list and short of the machine's next node, which would serve better.
class FingerTable {
 public:
  FingerTable(const Neighbourhood& neighbourhood, const Parameters& parameters)
      : neighbourhood_(neighbourhood), parameters_(parameters) {}

  /// Makes the slots those that are worth filling now. It alone changes them.
  void review();

  /// Each node's nearest first.
  std::size_t size() const { return entries_.size(); }
  Position start_of(std::size_t slot) const { return entries_[slot].own + (Position{1} << entries_[slot].level); }

  /// Null if the slot is empty or its machine is silent.
  const Point* find(std::size_t slot) const;
  void set(std::size_t slot, const Point& finger) { entries_[slot].finger = finger; }

  /// Other machines with a node between this machine's nearest and the position, the closest preceding first.
  std::vector<Peer> closer_to(Position position) const;

  /// A node's nearest finger that is not silent, for when its whole successor list is; otherwise null.
  const Point* nearest(Position own) const;

  /// Adds the fingers' machines that are not among these.
  void add_machines(std::vector<Peer>& machines) const;

 private:
  struct Entry {
    Position own = 0;
    int level = 0;

    /// The successor of the position 2^level past `own`.
    std::optional<Point> finger;
  };

  std::span<const Entry> entries_of(Position own) const;

  const Neighbourhood& neighbourhood_;
  const Parameters& parameters_;
  std::vector<Entry> entries_;
  std::uint64_t revision_reviewed_ = 0;
};

}  // namespace trihop::dht::chord
