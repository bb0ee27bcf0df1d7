#include "resolver/admin/observe/exposition.h"

#include <fmt/core.h>

#include <iterator>

namespace trihop::resolver::observe {
namespace {

void append_label_value(std::string& out, std::string_view value) {
  for (const char character : value) {
    if (character == '\\' || character == '"' || character == '\n') {
      out += '\\';
    }
    out += character == '\n' ? 'n' : character;
  }
}

}  // namespace

void Exposition::histogram(std::string_view name, std::string_view help, std::span<const Bucket> buckets,
                           uint64_t beyond, double sum) {
  begin(name, help, "histogram");
  double count = 0;
  for (const Bucket& bucket : buckets) {
    count += static_cast<double>(bucket.count);
    line("_bucket", count, {{"le", fmt::format("{}", bucket.upper_bound)}});
  }
  count += static_cast<double>(beyond);
  line("_bucket", count, {{"le", "+Inf"}});
  line("_sum", sum, {});
  line("_count", count, {});
}

Exposition& Exposition::begin(std::string_view name, std::string_view help, std::string_view type) {
  name_ = name;
  fmt::format_to(std::back_inserter(text_), "# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
  return *this;
}

Exposition& Exposition::line(std::string_view suffix, double value, std::initializer_list<Label> labels) {
  text_.append(name_).append(suffix);
  for (const Label& label : labels) {
    text_.append(&label == labels.begin() ? "{" : ",").append(label.name).append("=\"");
    append_label_value(text_, label.value);
    text_ += '"';
  }
  fmt::format_to(std::back_inserter(text_), "{} {}\n", labels.size() > 0 ? "}" : "", value);
  return *this;
}

}  // namespace trihop::resolver::observe
