#include "dht/overlays/chord/neighbourhood.h"

#include <algorithm>
#include <set>

namespace trihop::dht::chord {
namespace {

/// Room for a light machine to list every node of a few of the heaviest.
constexpr std::size_t max_list_points = 8 * max_virtual_nodes;

/// Gathers points until they make a list that is long enough.
class ListBuilder {
 public:
  ListBuilder(const Neighbourhood& neighbourhood, NodeId self, std::size_t machines_wanted)
      : neighbourhood_(neighbourhood), self_(self), machines_wanted_(machines_wanted) {
    machines_.reserve(machines_wanted);
    points_.reserve(machines_wanted);
  }

  /// Returns whether more are wanted.
  bool add(const Point& point) {
    points_.push_back(point);
    const NodeId machine = point.machine.id;
    if (machine != self_ && !neighbourhood_.is_silent(point) &&
        std::find(machines_.begin(), machines_.end(), machine) == machines_.end()) {
      machines_.push_back(machine);
    }
    return machines_.size() < machines_wanted_ && points_.size() < max_list_points;
  }

  /// Also passes on what this machine has seen of their silence.
  bool add_for_others(Point point) {
    point.silent = neighbourhood_.is_silent(point);
    return add(point);
  }

  std::vector<Point> finish() { return std::move(points_); }

 private:
  const Neighbourhood& neighbourhood_;
  NodeId self_;
  std::size_t machines_wanted_;
  std::vector<NodeId> machines_;
  std::vector<Point> points_;
};

std::size_t count_before(const std::vector<VirtualNode>& nodes, Position position) {
  const auto is_before = [position](const VirtualNode& node) { return node.position < position; };
  return std::partition_point(nodes.begin(), nodes.end(), is_before) - nodes.begin();
}

}  // namespace

std::size_t VirtualNode::count_short_of(Position limit, Side side) const {
  const auto is_short = [&](const Point& point) {
    return gap(position, point.position, side) < gap(position, limit, side);
  };
  return std::partition_point(list(side).begin(), list(side).end(), is_short) - list(side).begin();
}

const VirtualNode* Neighbourhood::find(Position position) const {
  const std::size_t index = count_before(nodes_, position);
  return index < nodes_.size() && nodes_[index].position == position ? &nodes_[index] : nullptr;
}

const VirtualNode& Neighbourhood::own_from(Position position, Side side) const {
  const std::size_t index =
      side == Side::ahead ? count_before(nodes_, position) : count_before(nodes_, position + 1) + nodes_.size() - 1;
  return nodes_[index % nodes_.size()];
}

void Neighbourhood::add(std::vector<VirtualNode> nodes) {
  for (VirtualNode& node : nodes) {
    if (find(node.position) == nullptr) {
      nodes_.insert(nodes_.begin() + count_before(nodes_, node.position), std::move(node));
    }
  }
  for (VirtualNode& node : nodes_) {
    for (const Side side : both_sides) {
      node.list(side) = clipped(node.position, side, node.list(side));
    }
  }
  note_points_changed();
}

void Neighbourhood::found() {
  // Clipping turns each node's mention of itself into its neighbour.
  std::vector<VirtualNode> nodes;
  nodes.reserve(parameters_.positions.size());
  for (const Position position : parameters_.positions) {
    nodes.push_back({position, {{position, self_}}, {{position, self_}}});
  }
  add(std::move(nodes));
}

std::vector<Point> Neighbourhood::clipped(Position own, Side side, const std::vector<Point>& points) const {
  const Point next_own = point_of(own_from(step(own, side), side));
  ListBuilder list(*this, self_.id, parameters_.list_length(side));
  std::uint64_t least_gap = 0;
  for (const Point& point : points) {
    const std::uint64_t away = gap(own, point.position, side);
    if (away < least_gap || away >= gap(own, next_own.position, side)) {
      list.add(next_own);
      break;
    }
    least_gap = away + 1;
    if (point.machine.id != self_.id && !list.add(point)) {
      break;
    }
  }
  return list.finish();
}

void Neighbourhood::set_list(Position own, Side side, const std::vector<Point>& points) {
  std::vector<Point>& list = nodes_[count_before(nodes_, own)].list(side);
  const std::vector<Point> old = std::exchange(list, clipped(own, side, points));
  if (!std::equal(old.begin(), old.end(), list.begin(), list.end(), std::mem_fn(&Point::same_node))) {
    note_points_changed();
  } else if (old != list) {
    ++revision_;
  }
}

void Neighbourhood::remove_if(const std::function<bool(const Point&)>& condition) {
  std::size_t removed = 0;
  for (VirtualNode& node : nodes_) {
    removed += std::erase_if(node.successors, condition) + std::erase_if(node.predecessors, condition);
  }
  if (removed > 0) {
    note_points_changed();
  }
}

void Neighbourhood::readdress(const Peer& machine) {
  for (const VirtualNode& node : nodes_) {
    for (const Side side : both_sides) {
      std::vector<Point> points = node.list(side);
      for (Point& point : points) {
        point.machine = point.machine.id == machine.id ? machine : point.machine;
      }
      if (points != node.list(side)) {
        set_list(node.position, side, points);
      }
    }
  }
}

void Neighbourhood::retire() {
  retired_ = true;
  note_points_changed();
}

void Neighbourhood::note_points_changed() {
  ++revision_;
  host_.share_changed();
}

bool Neighbourhood::is_sound(const VirtualNode& node, Side side) const {
  ListBuilder list(*this, self_.id, parameters_.list_length(side));
  for (const Point& point : node.list(side)) {
    if (is_silent(point)) {
      return false;
    }
    if (!list.add(point) || point.machine.id == self_.id) {
      return true;
    }
  }
  return false;
}

bool Neighbourhood::walk_list(const VirtualNode& node, std::size_t first, Position origin, Side side,
                              auto visit) const {
  std::span<const Point> rest = std::span(node.list(side)).subspan(first);
  std::optional<std::uint64_t> walked;
  while (!rest.empty()) {
    const Point& point = rest.front();
    const std::uint64_t away = distance(origin, point.position, side);
    if ((walked && away <= *walked) || !visit(point)) {
      return true;
    }
    walked = away;
    rest = point.machine.id == self_.id ? std::span(find(point.position)->list(side)) : rest.subspan(1);
  }
  return false;
}

bool Neighbourhood::walk_from(Position position, Side side, auto visit) const {
  if (nodes_.empty() || retired_) {
    return false;
  }
  // The node past the position is asked first: whether this machine holds a key is for that node to say.
  const Side back = opposite(side);
  const VirtualNode& far = own_from(position, side);
  const std::size_t between = far.count_short_of(step(position, back), back);
  if (between == far.list(back).size()) {
    const VirtualNode& near = own_from(step(position, back), back);
    return walk_list(near, near.count_short_of(position, side), position, side, visit);
  }
  for (std::size_t index = between; index > 0; --index) {
    if (!visit(far.list(back)[index - 1])) {
      return true;
    }
  }
  const auto visit_within_turn = [&](const Point& point) {
    return distance(position, point.position, side) > distance(position, far.position, side) && visit(point);
  };
  return !visit(point_of(far)) || walk_list(far, 0, position, side, visit_within_turn);
}

std::vector<Point> Neighbourhood::points_past(const VirtualNode& node, Side side, NodeId reader) const {
  ListBuilder list(*this, self_.id, parameters_.list_length(side));
  walk_list(node, 0, step(node.position, side), side,
            [&](const Point& point) { return list.add_for_others(point) && point.machine.id != reader; });
  return list.finish();
}

std::vector<Point> Neighbourhood::points_from(Position position, Side side) const {
  ListBuilder list(*this, self_.id, parameters_.list_length(side));
  walk_from(position, side, [&list](const Point& point) { return list.add_for_others(point); });
  return list.finish();
}

std::vector<Peer> Neighbourhood::holders(Key key) const {
  std::vector<Peer> holders;
  const bool known = walk_from(key.bits, Side::ahead, [&](const Point& point) {
    if (!contains(holders, point.machine.id)) {
      holders.push_back(point.machine);
    }
    return holders.size() < parameters_.replicas;
  });
  return known ? holders : std::vector<Peer>();
}

std::vector<Peer> Neighbourhood::machines() const {
  std::vector<Peer> machines;
  std::set<NodeId> seen{self_.id};
  for (std::size_t depth = 0, deepest = 1; depth < deepest; ++depth) {
    for (const VirtualNode& node : nodes_) {
      for (const Side side : both_sides) {
        const std::vector<Point>& list = node.list(side);
        deepest = std::max(deepest, list.size());
        if (depth < list.size() && seen.insert(list[depth].machine.id).second) {
          machines.push_back(list[depth].machine);
        }
      }
    }
  }
  return machines;
}

}  // namespace trihop::dht::chord
