#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

namespace trihop::resolver::observe {

struct Label {
  std::string_view name;
  /// Any UTF-8 text.
  std::string_view value;
};

/// Writes Prometheus's text format, version 0.0.4. Names and help are the program's own, and are not escaped.
class Exposition {
 public:
  /// The observations above the bound of the bucket before, up to this one's.
  struct Bucket {
    double upper_bound = 0;
    uint64_t count = 0;
  };

  /// Each starts a metric, to which sample() then adds.
  Exposition& counter(std::string_view name, std::string_view help) { return begin(name, help, "counter"); }
  Exposition& gauge(std::string_view name, std::string_view help) { return begin(name, help, "gauge"); }

  template <typename Number>
  Exposition& sample(Number value, std::initializer_list<Label> labels = {}) {
    return line("", static_cast<double>(value), labels);
  }

  /// `beyond` counts the observations above the last bucket.
  void histogram(std::string_view name, std::string_view help, std::span<const Bucket> buckets, uint64_t beyond,
                 double sum);

  std::string take() { return std::move(text_); }

 private:
  Exposition& begin(std::string_view name, std::string_view help, std::string_view type);
  Exposition& line(std::string_view suffix, double value, std::initializer_list<Label> labels);

  std::string name_;
  std::string text_;
};

}  // namespace trihop::resolver::observe
