#include "tools/experiments/report/scale.h"

#include <algorithm>
#include <cmath>

namespace trihop::tools::experiments {
namespace {

constexpr double most_intervals = 7;

/// The multiples of the step, from the last that is not above `least` to the first that is not below `most`.
std::vector<double> multiples_around(double least, double most, double step) {
  constexpr double rounding = 1e-9;
  const long first = std::lround(std::floor(least / step + rounding));
  const long last = std::max(first + 1, std::lround(std::ceil(most / step - rounding)));
  std::vector<double> multiples;
  for (long i = first; i <= last; ++i) {
    multiples.push_back(i * step);
  }
  return multiples;
}

std::vector<double> linear_ticks(double least, double most) {
  const double rough = most > least ? (most - least) / most_intervals : 1;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double factor = rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10;
  return multiples_around(least, most, factor * power);
}

std::vector<double> logarithmic_ticks(double least, double most) {
  const auto is_power_of_two = [](double value) { return std::exp2(std::round(std::log2(value))) == value; };
  const double base = is_power_of_two(least) && is_power_of_two(most) ? 2 : 10;
  const double low = std::log(least) / std::log(base);
  const double high = std::log(most) / std::log(base);
  std::vector<double> ticks;
  const double step = std::max(1.0, std::ceil((high - low) / most_intervals - 0.01));
  for (const double exponent : multiples_around(low, high, step)) {
    ticks.push_back(std::pow(base, exponent));
  }
  return ticks;
}

}  // namespace

Scale::Scale(const std::vector<double>& values, bool logarithmic, bool from_zero) : logarithmic_(logarithmic) {
  std::vector<double> shown = values;
  std::erase_if(shown, [logarithmic](double value) { return !std::isfinite(value) || (logarithmic && value <= 0); });
  if (shown.empty() || (from_zero && !logarithmic)) {
    shown.push_back(logarithmic ? 1 : 0);
  }
  const auto extremes = std::minmax_element(shown.begin(), shown.end());
  ticks_ = (logarithmic ? logarithmic_ticks : linear_ticks)(*extremes.first, *extremes.second);
}

double Scale::position(double value) const {
  const double first = ticks_.front();
  const double last = ticks_.back();
  value = std::isnan(value) ? first : std::clamp(value, first, last);
  return logarithmic_ ? std::log(value / first) / std::log(last / first) : (value - first) / (last - first);
}

}  // namespace trihop::tools::experiments
