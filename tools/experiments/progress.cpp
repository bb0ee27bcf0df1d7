#include "tools/experiments/progress.h"

#include <fmt/core.h>

namespace trihop::tools::experiments {

void Progress::note(std::string_view what) {
  if (out_ != nullptr) {
    last_line_ = WallClock::now();
    fmt::print(out_, "[{:4.0f} s] {}\n", std::chrono::duration<double>(last_line_ - started_).count(), what);
  }
}

void Progress::count(std::string_view what, std::size_t done, std::size_t total) {
  constexpr std::chrono::seconds time_between_lines{2};
  if (out_ != nullptr && WallClock::now() - last_line_ >= time_between_lines) {
    note(fmt::format("{}: {} of {}", what, done, total));
  }
}

}  // namespace trihop::tools::experiments
