#pragma once

#include <chrono>
#include <string_view>

namespace trihop::tools::cli {

/// Shows on standard error how far long work has come, and nothing for short work. On a terminal it is one line that
/// is rewritten; elsewhere, a new line every few seconds.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  /// May be called as often as is convenient.
  void show(std::string_view sentence);

  /// Call it before printing anything else.
  void clear();

 private:
  bool on_terminal_;
  bool is_showing_ = false;
  std::chrono::steady_clock::time_point next_due_;
};

}  // namespace trihop::tools::cli
