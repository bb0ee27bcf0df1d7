#pragma once

#include <optional>
#include <string>
#include <vector>

namespace trihop::tools::experiments {

struct Bounds {
  double least = 0;
  double most = 0;
};

/// One measured number, beside the paper's.
struct Figure {
  std::string name;

  /// Nothing if the paper gives none.
  std::optional<double> published;
  double measured = 0;

  /// Where a correct overlay's result lies in the experiment's small version, whatever the seed. Tests hold it to this.
  Bounds when_small;

  /// Follows both numbers, as in "%" or " ms".
  std::string unit;

  /// Precedes the published number if that is a limit, as in "at least". No difference is then shown.
  std::string limit;
};

struct Point {
  double x = 0;
  double y = 0;
};

struct Series {
  std::string name;
  std::vector<Point> points;

  /// Drawn dashed, or as pale bars: for what was published or predicted, as against measured.
  bool reference = false;
};

struct Axis {
  std::string label;

  /// Then every value must be above zero.
  bool logarithmic = false;
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;

  /// If there are any, the plot has a group of bars for each, and a point's x is an index into them. Otherwise it has
  /// lines.
  std::vector<std::string> categories;
};

/// What an experiment found.
struct Report {
  /// A sentence on what was simulated, with its sizes.
  std::string setup;
  std::vector<Figure> figures;
  std::vector<Plot> plots;
};

/// The figures as a table for people.
std::string to_text(const Report& report);

/// The figures and every plot's points, one number a row: table, series, x, value.
std::string to_csv(const Report& report);

/// The plots as one picture, two to a row.
std::string to_svg(const Report& report);

/// Three significant digits, or the whole number if it has more.
std::string format_number(double number);

}  // namespace trihop::tools::experiments
