#include "wire/ascii.h"

namespace trihop::wire {
namespace {

void append_decimal_escape(std::string& out, uint8_t byte) {
  out += '\\';
  out += static_cast<char>('0' + byte / 100);
  out += static_cast<char>('0' + byte / 10 % 10);
  out += static_cast<char>('0' + byte % 10);
}

constexpr bool is_printable(uint8_t byte) {
  return byte >= ' ' && byte <= '~';
}

}  // namespace

std::optional<uint8_t> take_escape(std::string_view& text) {
  if (text.empty()) {
    return std::nullopt;
  }
  const size_t length = is_digit(text[0]) ? 3 : 1;
  if (text.size() < length) {
    return std::nullopt;
  }
  const std::string_view escape = text.substr(0, length);
  text.remove_prefix(length);
  return length == 1 ? std::optional<uint8_t>(escape[0]) : parse_integer<uint8_t>(escape);
}

void append_escaped(std::string& out, uint8_t byte, std::string_view special) {
  if (!is_printable(byte)) {
    append_decimal_escape(out, byte);
    return;
  }
  if (special.find(static_cast<char>(byte)) == std::string_view::npos) {
    out += static_cast<char>(byte);
  } else if (byte == ' ') {
    append_decimal_escape(out, byte);
  } else {
    out += '\\';
    out += static_cast<char>(byte);
  }
}

std::string quoted(std::string_view text) {
  constexpr size_t longest_quotation = 80;
  std::string out = "'";
  for (const char character : text.substr(0, longest_quotation)) {
    append_escaped(out, character, "");
  }
  return out + (text.size() > longest_quotation ? "...'" : "'");
}

}  // namespace trihop::wire
