#include "tools/experiments/sample.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trihop::tools::experiments {

double Sample::sum() const {
  return std::accumulate(values_.begin(), values_.end(), 0.0);
}

double Sample::mean() const {
  return values_.empty() ? 0 : sum() / size();
}

double Sample::percentile(double percent) const {
  if (values_.empty()) {
    return 0;
  }
  const auto rank = static_cast<std::size_t>(std::ceil(percent * size() / 100));
  std::vector<double> values = values_;
  const auto place = values.begin() + (std::clamp<std::size_t>(rank, 1, size()) - 1);
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

double Sample::fraction_between(double least, double most) const {
  const double inside =
      std::count_if(values_.begin(), values_.end(), [=](double value) { return value >= least && value <= most; });
  return values_.empty() ? 0 : inside / size();
}

}  // namespace trihop::tools::experiments
