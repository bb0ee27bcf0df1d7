#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace trihop::zonefile {

/// A fault or a warning, and the place where its record starts.
struct Diagnostic {
  std::string file;
  /// 0 if it concerns no one line.
  size_t line = 0;
  std::string cause;

  /// "FILE:LINE: cause".
  std::string to_text() const;
};

/// Keeps the first diagnostics of one severity, and counts the rest.
class Diagnostics {
 public:
  /// A file with more than this has one mistake many times over, and nobody reads further.
  static constexpr size_t max_kept = 100;

  void add(Diagnostic diagnostic);
  /// By file, then by line.
  void sort();

  bool empty() const { return count_ == 0; }
  size_t count() const { return count_; }
  const std::vector<Diagnostic>& kept() const { return kept_; }

  /// A line for each that was kept, with `label` before its cause, then one that counts the others.
  std::string to_text(std::string_view label = "") const;

 private:
  std::vector<Diagnostic> kept_;
  size_t count_ = 0;
};

}  // namespace trihop::zonefile
