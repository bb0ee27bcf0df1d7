#pragma once

#include <fmt/core.h>

#include <string>
#include <tl/expected.hpp>
#include <utility>

namespace trihop::wire {

/// A value, or a sentence for the user that names the cause of the failure. The same type as dht::Result.
template <typename T = void>
using Result = tl::expected<T, std::string>;

template <typename... Args>
tl::unexpected<std::string> failure(fmt::format_string<Args...> format, Args&&... args) {
  return tl::unexpected(fmt::format(format, std::forward<Args>(args)...));
}

/// Lets fmt print, as "{}", a value that has a to_text member or free function.
struct TextFormatter {
  static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }

  template <typename T>
  auto format(const T& value, fmt::format_context& context) const {
    if constexpr (requires { value.to_text(); }) {
      return fmt::format_to(context.out(), "{}", value.to_text());
    } else {
      return fmt::format_to(context.out(), "{}", to_text(value));
    }
  }
};

}  // namespace trihop::wire
