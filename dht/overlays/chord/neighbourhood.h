#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "dht/overlays/chord/parameters.h"
#include "dht/overlays/chord/silences.h"

namespace trihop::dht::chord {

/// One of this machine's places on the ring.
struct VirtualNode {
  Position position = 0;

  /// Both run outward, and skip no node. One that reaches another of this machine's nodes ends with it, and that node's
  /// list carries on: so however the weights differ, a machine lists no point twice on a side.
  std::vector<Point> successors;
  std::vector<Point> predecessors;

  std::vector<Point>& list(Side side) { return side == Side::ahead ? successors : predecessors; }
  const std::vector<Point>& list(Side side) const { return side == Side::ahead ? successors : predecessors; }

  /// How many points of a list lie strictly between this node and the limit.
  std::size_t count_short_of(Position limit, Side side) const;

  static auto fields(auto& self) { return std::tie(self.position, self.successors, self.predecessors); }
};

/// The stretches of the ring that one machine knows point by point: those around its virtual nodes.
class Neighbourhood {
 public:
  Neighbourhood(Peer self, const Parameters& parameters, const Silences& silences, OverlayHost& host)
      : self_(self), parameters_(parameters), silences_(silences), host_(host) {}

  /// Those that have joined, in order.
  const std::vector<VirtualNode>& nodes() const { return nodes_; }
  const VirtualNode* find(Position position) const;

  /// The first of nodes(), of which there must be some, at or past the position.
  const VirtualNode& own_from(Position position, Side side) const;
  Point point_of(const VirtualNode& node) const { return {node.position, self_}; }

  void add(std::vector<VirtualNode> nodes);

  /// Adds all of this machine's nodes, as a ring of their own.
  void found();

  /// Replaces a whole list with as much of these points as belongs in it.
  void set_list(Position own, Side side, const std::vector<Point>& points);
  void remove_if(const std::function<bool(const Point&)>& condition);
  void readdress(const Peer& machine);

  /// From now on it vouches for no stretch of the ring, and its lists serve only to pass lookups on.
  void retire();
  bool retired() const { return retired_; }

  /// Rises with each change.
  std::uint64_t revision() const { return revision_; }

  /// By this machine's own calls, or by report.
  bool is_silent(const Point& point) const { return point.silent || silences_.is_silent(point.machine.id); }

  /// Whether the list is as long as it should be, and nobody in it is silent.
  bool is_sound(const VirtualNode& node, Side side) const;

  /// A list's worth of the points past one of nodes(), for a machine that knows the ring from its own next node on.
  std::vector<Point> points_past(const VirtualNode& node, Side side, NodeId reader) const;

  /// A list's worth of the points at or past a position. Empty if the first of them is not known.
  std::vector<Point> points_from(Position position, Side side) const;

  /// The key's successor's machine and the next distinct ones (section 5.2), if all are known; otherwise none.
  std::vector<Peer> holders(Key key) const;

  /// The other machines in the lists, those next to this one's nodes first.
  std::vector<Peer> machines() const;

 private:
  /// These call `bool visit(point)` for one point after another while it returns true, for at most one turn. They
  /// return false if the lists gave out first.
  bool walk_list(const VirtualNode& node, std::size_t first, Position origin, Side side, auto visit) const;
  bool walk_from(Position position, Side side, auto visit) const;

  std::vector<Point> clipped(Position own, Side side, const std::vector<Point>& points) const;
  void note_points_changed();

  Peer self_;
  const Parameters& parameters_;
  const Silences& silences_;
  OverlayHost& host_;
  std::vector<VirtualNode> nodes_;
  std::uint64_t revision_ = 0;
  bool retired_ = false;
};

}  // namespace trihop::dht::chord
