#include "tools/cli/progress_line.h"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

namespace trihop::tools::cli {
namespace {

constexpr std::chrono::milliseconds quiet_start(700);
constexpr std::chrono::milliseconds terminal_interval(100);
constexpr std::chrono::milliseconds log_interval(3000);

/// A line that wraps cannot be rewritten.
constexpr std::size_t terminal_width = 79;

constexpr std::string_view erase_line = "\r\x1b[K";

}  // namespace

ProgressLine::ProgressLine()
    : on_terminal_(::isatty(STDERR_FILENO) == 1), next_due_(std::chrono::steady_clock::now() + quiet_start) {}

void ProgressLine::show(std::string_view sentence) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_due_) {
    return;
  }
  next_due_ = now + (on_terminal_ ? terminal_interval : log_interval);
  if (on_terminal_) {
    fmt::print(stderr, "{}{}", erase_line, sentence.substr(0, terminal_width));
    is_showing_ = true;
  } else {
    fmt::print(stderr, "{}\n", sentence);
  }
}

void ProgressLine::clear() {
  if (std::exchange(is_showing_, false)) {
    fmt::print(stderr, "{}", erase_line);
  }
}

}  // namespace trihop::tools::cli
