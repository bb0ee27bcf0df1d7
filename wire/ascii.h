#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// The lexical rules that all of DNS's text forms share. None of them depends on the locale.
namespace trihop::wire {

/// DNS folds the case of ASCII letters only (RFC 4343).
constexpr uint8_t to_lower(uint8_t byte) {
  return byte + (static_cast<uint8_t>(byte - 'A') < 26 ? 'a' - 'A' : 0);
}

constexpr bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

constexpr bool equal_ignoring_case(std::string_view left, std::string_view right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](char a, char b) { return to_lower(a) == to_lower(b); });
}

constexpr bool starts_with_ignoring_case(std::string_view text, std::string_view prefix) {
  return equal_ignoring_case(text.substr(0, prefix.size()), prefix);
}

/// The whole of `text` as a number, if it is one and `Integer` can hold it.
template <typename Integer>
std::optional<Integer> parse_integer(std::string_view text, int base = 10) {
  Integer value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc{} || end != text.data() + text.size()) {
    return std::nullopt;
  }
  return value;
}

/// Takes what follows a backslash off the front of `text`: three decimal digits, or one character (RFC 1035 5.1).
std::optional<uint8_t> take_escape(std::string_view& text);

/// Appends a byte as master files spell it: \DDD if it is unprintable, after a backslash if it is among `special`.
void append_escaped(std::string& out, uint8_t byte, std::string_view special);

/// Someone's text, made fit to stand in a message: in quotes, cut short if long, and free of control characters.
std::string quoted(std::string_view text);

}  // namespace trihop::wire
