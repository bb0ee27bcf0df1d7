#pragma once

#include <cstdint>
#include <vector>

namespace trihop::dht::weighted {

/// Evenly scattered points on a ring, with a table of about one cell a point, so that finding those next to a position
/// takes constant expected time (section 4.4).
class PointTable {
 public:
  struct Point {
    std::uint64_t position;
    std::uint32_t member;
  };

  /// There must be some.
  explicit PointTable(std::vector<Point> points);

  /// Calls `bool visit(distance, member)` for the points at or before the position, nearest first and round the ring,
  /// for as long as it returns true.
  void walk_back(std::uint64_t position, auto visit) const {
    std::size_t index = count_up_to(position);
    for (std::size_t left = points_.size(); left > 0; --left) {
      index = (index == 0 ? points_.size() : index) - 1;
      if (!visit(position - points_[index].position, points_[index].member)) {
        return;
      }
    }
  }

 private:
  std::size_t cell_of(std::uint64_t position) const;
  std::size_t count_up_to(std::uint64_t position) const;

  std::vector<Point> points_;
  std::vector<std::uint32_t> points_before_cell_;
};

}  // namespace trihop::dht::weighted
