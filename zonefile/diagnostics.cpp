#include "zonefile/diagnostics.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace trihop::zonefile {

std::string Diagnostic::to_text() const {
  return line == 0 ? fmt::format("{}: {}", file, cause) : fmt::format("{}:{}: {}", file, line, cause);
}

void Diagnostics::add(Diagnostic diagnostic) {
  ++count_;
  if (kept_.size() < max_kept) {
    kept_.push_back(std::move(diagnostic));
  }
}

void Diagnostics::sort() {
  std::stable_sort(kept_.begin(), kept_.end(), [](const Diagnostic& left, const Diagnostic& right) {
    return std::tie(left.file, left.line) < std::tie(right.file, right.line);
  });
}

std::string Diagnostics::to_text(std::string_view label) const {
  std::string text;
  for (const Diagnostic& diagnostic : kept_) {
    text += Diagnostic{diagnostic.file, diagnostic.line, std::string(label) + diagnostic.cause}.to_text() + '\n';
  }
  if (count_ > kept_.size()) {
    text += fmt::format("{}: {}and {} more\n", kept_.back().file, label, count_ - kept_.size());
  }
  return text;
}

}  // namespace trihop::zonefile
