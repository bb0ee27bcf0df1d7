#pragma once

#include <chrono>
#include <cstdio>
#include <string_view>

namespace trihop::tools::experiments {

/// Tells a person who waits for a simulation how far it has come.
class Progress {
 public:
  /// Silent.
  Progress() = default;
  explicit Progress(std::FILE* out) : out_(out) {}

  /// Writes a line, after the seconds that have passed.
  void note(std::string_view what);

  /// May be called as often as is convenient: it writes a line only every few seconds.
  void count(std::string_view what, std::size_t done, std::size_t total);

 private:
  using WallClock = std::chrono::steady_clock;

  std::FILE* out_ = nullptr;
  WallClock::time_point started_ = WallClock::now();
  WallClock::time_point last_line_ = started_;
};

}  // namespace trihop::tools::experiments
