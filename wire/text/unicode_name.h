#pragma once

#include <string>
#include <string_view>

#include "wire/name.h"

namespace trihop::wire {

inline bool is_ascii(std::string_view text) {
  uint8_t all_bits = 0;
  for (const char character : text) {
    all_bits |= character;
  }
  return all_bits < 0x80;
}

/// Spells each label that has UTF-8 in it in its xn-- form (IDNA2008, mapped as browsers do), and leaves the others.
Result<std::string> to_ascii_name(std::string_view text);

/// Name::from_text for what a person typed: Unicode labels become their xn-- form.
Result<Name> parse_unicode_name(std::string_view text, NameView origin = {});

}  // namespace trihop::wire
