#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "tools/experiments/report/report.h"
#include "tools/experiments/report/scale.h"

namespace trihop::tools::experiments {
namespace {

// One panel, in pixels. The legend lies between the title and the frame.
constexpr int panel_width = 520;
constexpr int panel_height = 380;
constexpr double frame_left = 72;
constexpr double frame_right = panel_width - 28;
constexpr double frame_bottom = panel_height - 52;
constexpr double legend_top = 48;
constexpr double legend_row_height = 18;

/// Okabe and Ito's, which people with any colour vision can tell apart.
constexpr std::array series_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"};

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    escaped += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : std::string(1, letter);
  }
  return escaped;
}

std::vector<double> coordinates(const Plot& plot, double Point::*axis) {
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (const Point& point : series.points) {
      values.push_back(point.*axis);
    }
  }
  return values;
}

class Panel {
 public:
  explicit Panel(const Plot& plot)
      : plot_(plot),
        x_scale_(coordinates(plot, &Point::x), plot.x.logarithmic, false),
        y_scale_(coordinates(plot, &Point::y), plot.y.logarithmic) {}

  std::string draw() {
    text(frame_left, 24, "start", plot_.title, R"(font-size="15" font-weight="bold")");
    draw_legend();
    draw_axes();
    for (std::size_t index = 0; index < plot_.series.size(); ++index) {
      has_bars() ? draw_bars(index) : draw_curve(index);
    }
    return std::move(svg_);
  }

 private:
  bool has_bars() const { return !plot_.categories.empty(); }
  double group_width() const { return (frame_right - frame_left) / plot_.categories.size(); }
  double y_at(double value) const { return frame_bottom - (frame_bottom - frame_top_) * y_scale_.position(value); }
  double x_at(double value) const {
    return frame_left +
           (has_bars() ? group_width() * (value + 0.5) : (frame_right - frame_left) * x_scale_.position(value));
  }

  static const char* colour(std::size_t index) { return series_colours[index % series_colours.size()]; }

  std::string stroke(std::size_t index) const {
    return fmt::format(R"(fill="none" stroke="{}" stroke-width="2"{})", colour(index),
                       plot_.series[index].reference ? R"( stroke-dasharray="5 4")" : "");
  }

  void text(double x, double y, std::string_view anchor, std::string_view words, std::string_view style = "") {
    svg_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" {}>{}</text>\n", x, y, anchor, style,
                        escape_xml(words));
  }

  void rule(double from_x, double to_x, double y, std::string_view style) {
    svg_ += fmt::format("<path d=\"M{:.1f} {:.1f}H{:.1f}\" {}/>\n", from_x, y, to_x, style);
  }

  void box(double x, double y, double width, double height, std::size_t index) {
    svg_ += fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"{}/>\n", x, y,
                        width, height, colour(index), plot_.series[index].reference ? R"( fill-opacity="0.4")" : "");
  }

  void draw_legend() {
    constexpr double letter_width = 6.8;
    double x = frame_left;
    double y = legend_top;
    for (std::size_t index = 0; index < plot_.series.size(); ++index) {
      const std::string& name = plot_.series[index].name;
      const double width = 42 + letter_width * name.size();
      if (x > frame_left && x + width > panel_width) {
        x = frame_left;
        y += legend_row_height;
      }
      has_bars() ? box(x + 6, y - 10, 16, 11, index) : rule(x, x + 22, y - 4, stroke(index));
      text(x + 27, y, "start", name);
      x += width;
    }
    frame_top_ = y + legend_row_height + 4;
  }

  void draw_axes() {
    for (const double tick : y_scale_.ticks()) {
      rule(frame_left, frame_right, y_at(tick), R"(stroke="#e4e4e4")");
      text(frame_left - 8, y_at(tick) + 4, "end", format_number(tick));
    }
    rule(frame_left, frame_right, frame_bottom, R"(stroke="#444")");
    for (std::size_t i = 0; i < (has_bars() ? plot_.categories.size() : x_scale_.ticks().size()); ++i) {
      const double x = x_at(has_bars() ? i : x_scale_.ticks()[i]);
      svg_ += fmt::format("<path d=\"M{:.1f} {}v4\" stroke=\"#444\"/>\n", x, frame_bottom);
      text(x, frame_bottom + 18, "middle", has_bars() ? plot_.categories[i] : format_number(x_scale_.ticks()[i]));
    }
    text((frame_left + frame_right) / 2, frame_bottom + 39, "middle", plot_.x.label);
    text(-(frame_top_ + frame_bottom) / 2, 18, "middle", plot_.y.label, R"svg(transform="rotate(-90)")svg");
  }

  void draw_curve(std::size_t index) {
    constexpr std::size_t most_markers = 32;
    const Series& series = plot_.series[index];
    std::string points;
    for (const Point& point : series.points) {
      points += fmt::format("{:.1f},{:.1f} ", x_at(point.x), y_at(point.y));
      if (series.points.size() <= (series.reference ? 1 : most_markers)) {
        svg_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3\" fill=\"{}\"/>\n", x_at(point.x), y_at(point.y),
                            colour(index));
      }
    }
    svg_ += fmt::format("<polyline points=\"{}\" {}/>\n", points, stroke(index));
  }

  void draw_bars(std::size_t index) {
    constexpr double room_for_number = 21;
    const double width = 0.8 * group_width() / plot_.series.size();
    for (const Point& point : plot_.series[index].points) {
      const double left = x_at(point.x) - 0.4 * group_width() + index * width;
      box(left, y_at(point.y), 0.92 * width, frame_bottom - y_at(point.y), index);
      if (width >= room_for_number) {
        text(left + 0.46 * width, y_at(point.y) - 4, "middle", format_number(point.y), R"(font-size="10")");
      }
    }
  }

  const Plot& plot_;
  Scale x_scale_;
  Scale y_scale_;
  double frame_top_ = 0;
  std::string svg_;
};

}  // namespace

std::string to_svg(const Report& report) {
  const std::size_t columns = std::clamp<std::size_t>(report.plots.size(), 1, 2);
  const std::size_t rows = (report.plots.size() + columns - 1) / columns;
  std::string svg =
      fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
                  R"(font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">)"
                  "\n<desc>{2}</desc>\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n",
                  columns * panel_width, rows * panel_height, escape_xml(report.setup));
  for (std::size_t i = 0; i < report.plots.size(); ++i) {
    svg += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", i % columns * panel_width,
                       i / columns * panel_height, Panel(report.plots[i]).draw());
  }
  return svg + "</svg>\n";
}

}  // namespace trihop::tools::experiments
