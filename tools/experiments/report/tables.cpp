#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/experiments/report/report.h"

namespace trihop::tools::experiments {
namespace {

std::string published_text(const Figure& figure) {
  if (!figure.published) {
    return "-";
  }
  return figure.limit + (figure.limit.empty() ? "" : " ") + format_number(*figure.published) + figure.unit;
}

std::string difference_text(const Figure& figure) {
  if (figure.published.value_or(0) == 0 || !figure.limit.empty()) {
    return "-";
  }
  const long percent = std::lround(100 * (figure.measured / *figure.published - 1));
  return percent == 0 ? "0%" : fmt::format("{:+}%", percent);
}

/// RFC 4180.
std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) {
    return text;
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

std::string csv_row(const std::string& table, const std::string& series, const std::string& x, double value) {
  return fmt::format("{},{},{},{:.7g}\n", csv_field(table), csv_field(series), csv_field(x), value);
}

}  // namespace

std::string format_number(double number) {
  return std::abs(number) >= 999.5 ? fmt::format("{:.0f}", number) : fmt::format("{:.3g}", number);
}

std::string to_text(const Report& report) {
  std::size_t width = 0;
  for (const Figure& figure : report.figures) {
    width = std::max(width, figure.name.size());
  }
  const auto row = [width](std::string_view name, std::string_view published, std::string_view measured,
                           std::string_view difference) {
    return fmt::format("{:{}}  {:>14}  {:>12}  {:>10}\n", name, width, published, measured, difference);
  };
  std::string text = report.setup + "\n\n" + row("", "published", "measured", "difference");
  for (const Figure& figure : report.figures) {
    text +=
        row(figure.name, published_text(figure), format_number(figure.measured) + figure.unit, difference_text(figure));
  }
  return text;
}

std::string to_csv(const Report& report) {
  std::string csv = "table,series,x,value\n";
  for (const Figure& figure : report.figures) {
    if (figure.published) {
      csv += csv_row("figures", "published", figure.name, *figure.published);
    }
    csv += csv_row("figures", "measured", figure.name, figure.measured);
  }
  for (const Plot& plot : report.plots) {
    for (const Series& series : plot.series) {
      for (const Point& point : series.points) {
        const std::string x = plot.categories.empty() ? fmt::format("{:.7g}", point.x)
                                                      : plot.categories.at(static_cast<std::size_t>(point.x));
        csv += csv_row(plot.title, series.name, x, point.y);
      }
    }
  }
  return csv;
}

}  // namespace trihop::tools::experiments
