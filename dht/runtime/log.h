#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

/// The process's log, on standard error. Safe on any thread.
namespace trihop::dht::log {

enum class Level { debug, info, warning, error, off };
enum class Format { text, json };

/// Call before other threads start. Until then nothing is logged, which suits simulations and tests.
void configure(Level least, Format format);

bool enabled(Level level);

/// Writes one line. Control characters are escaped, so that users' text cannot forge another.
void write(Level level, std::string_view message);

template <typename... Args>
void at(Level level, fmt::format_string<Args...> format, Args&&... args) {
  if (enabled(level)) {
    write(level, fmt::format(format, std::forward<Args>(args)...));
  }
}

template <typename... Args>
void debug(fmt::format_string<Args...> format, Args&&... args) {
  at(Level::debug, format, std::forward<Args>(args)...);
}

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  at(Level::info, format, std::forward<Args>(args)...);
}

template <typename... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  at(Level::warning, format, std::forward<Args>(args)...);
}

template <typename... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  at(Level::error, format, std::forward<Args>(args)...);
}

}  // namespace trihop::dht::log
