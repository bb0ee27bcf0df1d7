#pragma once

#include <vector>

namespace trihop::tools::experiments {

/// An axis of a plot: round numbers that enclose the values, and where on the axis a value lies.
class Scale {
 public:
  /// A linear scale includes zero, unless `from_zero` is false. A logarithmic one leaves out values that are not
  /// positive.
  Scale(const std::vector<double>& values, bool logarithmic, bool from_zero = true);

  /// At least two, in rising order.
  const std::vector<double>& ticks() const { return ticks_; }

  /// From 0 at the first tick to 1 at the last.
  double position(double value) const;

 private:
  bool logarithmic_;
  std::vector<double> ticks_;
};

}  // namespace trihop::tools::experiments
