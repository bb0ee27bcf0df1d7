#pragma once

#include <span>
#include <vector>

namespace trihop::tools::experiments {

/// Measurements of one quantity. Every statistic of an empty sample is zero.
class Sample {
 public:
  void add(double value) { values_.push_back(value); }

  std::size_t size() const { return values_.size(); }
  std::span<const double> values() const { return values_; }

  double sum() const;
  double mean() const;

  /// The least value that at least `percent` of the values do not exceed.
  double percentile(double percent) const;
  double least() const { return percentile(0); }
  double most() const { return percentile(100); }

  /// The fraction of the values from `least` to `most` inclusive.
  double fraction_between(double least, double most) const;

 private:
  std::vector<double> values_;
};

}  // namespace trihop::tools::experiments
