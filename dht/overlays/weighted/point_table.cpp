#include "dht/overlays/weighted/point_table.h"

#include <algorithm>
#include <numeric>

namespace trihop::dht::weighted {

PointTable::PointTable(std::vector<Point> points)
    : points_(std::move(points)), points_before_cell_(points_.size() + 1) {
  std::sort(points_.begin(), points_.end(), [](const Point& a, const Point& b) { return a.position < b.position; });
  for (const Point& point : points_) {
    ++points_before_cell_[cell_of(point.position) + 1];
  }
  std::partial_sum(points_before_cell_.begin(), points_before_cell_.end(), points_before_cell_.begin());
}

std::size_t PointTable::cell_of(std::uint64_t position) const {
  return static_cast<std::size_t>(static_cast<unsigned __int128>(position) * points_.size() >> 64);
}

std::size_t PointTable::count_up_to(std::uint64_t position) const {
  std::size_t count = points_before_cell_[cell_of(position)];
  while (count < points_.size() && points_[count].position <= position) {
    ++count;
  }
  return count;
}

}  // namespace trihop::dht::weighted
