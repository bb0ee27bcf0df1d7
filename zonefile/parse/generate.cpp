#include "zonefile/parse/generate.h"

#include "wire/ascii.h"

namespace trihop::zonefile {
namespace {

struct Modifier {
  int32_t offset = 0;
  uint8_t width = 0;
  char base = 'd';
};

/// Removes and returns what precedes `separator`, or everything; the separator goes too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), head.size() + 1));
  return head;
}

std::optional<Modifier> parse_modifier(std::string_view text) {
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  const auto offset = wire::parse_integer<int32_t>(take_until(text, ','));
  const auto width = wire::parse_integer<uint8_t>(text.empty() ? "0" : take_until(text, ','));
  const std::string_view base = text.empty() ? "d" : text;
  if (!offset || !width || base.size() != 1 || base.find_first_of("doxXnN") != 0) {
    return std::nullopt;
  }
  return Modifier{*offset, *width, base[0]};
}

/// Hexadecimal digits as labels, lowest first, for ip6.arpa. The dots count toward the width.
void append_nibbles(std::string& out, uint64_t value, const Modifier& modifier) {
  const std::string_view digits = modifier.base == 'n' ? "0123456789abcdef" : "0123456789ABCDEF";
  const size_t least_size = out.size() + modifier.width;
  do {
    out += digits[value & 15];
    value >>= 4;
    out += value != 0 || out.size() < least_size ? "." : "";
  } while (value != 0 || out.size() < least_size);
}

void append_counter(std::string& out, uint64_t value, const Modifier& modifier) {
  switch (modifier.base) {
    case 'd':
      out += fmt::format("{:0{}}", value, modifier.width);
      break;
    case 'o':
      out += fmt::format("{:0{}o}", value, modifier.width);
      break;
    case 'x':
      out += fmt::format("{:0{}x}", value, modifier.width);
      break;
    case 'X':
      out += fmt::format("{:0{}X}", value, modifier.width);
      break;
    default:
      append_nibbles(out, value, modifier);
  }
}

}  // namespace

wire::Result<GenerateRange> GenerateRange::parse(std::string_view text) {
  std::string_view rest = text;
  const auto start = wire::parse_integer<uint32_t>(take_until(rest, '-'));
  const auto stop = wire::parse_integer<uint32_t>(take_until(rest, '/'));
  const auto step = wire::parse_integer<uint32_t>(rest.empty() ? "1" : rest);
  if (!start || !stop || !step || *start > *stop || *stop > INT32_MAX || *step == 0) {
    return wire::failure("{} is not a range like 1-254 or 0-100/2, ascending and below 2^31", wire::quoted(text));
  }
  return GenerateRange{*start, *stop, *step};
}

wire::Result<> expand_pattern(std::string& out, std::string_view pattern, uint32_t value) {
  for (std::string_view rest = pattern; !rest.empty();) {
    if (rest.starts_with("$$")) {
      out += '$';
      rest.remove_prefix(2);
    } else if (rest.starts_with("${")) {
      const bool closed = rest.find('}') != std::string_view::npos;
      const auto modifier = parse_modifier(take_until(rest, '}').substr(2));
      if (!closed || !modifier) {
        return wire::failure("{} needs ${{OFFSET,WIDTH,BASE}}, with a base of d, o, x, X, n or N",
                             wire::quoted(pattern));
      }
      const int64_t shifted = int64_t{value} + modifier->offset;
      if (shifted < 0) {
        return wire::failure("the offset in {} takes {} below zero", wire::quoted(pattern), value);
      }
      append_counter(out, shifted, *modifier);
    } else if (rest.starts_with('$')) {
      out += std::to_string(value);
      rest.remove_prefix(1);
    } else {
      const std::string_view literal = rest.substr(0, rest.starts_with('\\') ? 2 : 1);
      out += literal;
      rest.remove_prefix(literal.size());
    }
  }
  return {};
}

}  // namespace trihop::zonefile
