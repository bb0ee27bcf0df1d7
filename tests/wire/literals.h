#pragma once

#include <ostream>
#include <string>

#include "wire/text/base_encoding.h"
#include "wire/text/record_text.h"

/// Short ways to write DNS values in tests. A mistake in one throws, which fails the test.
namespace trihop::wire {

inline Name name(std::string_view text) {
  return Name::from_text(text).value();
}

inline Record record(std::string_view text) {
  return parse_record(text).value();
}

/// Blanks are ignored.
inline Bytes hex(std::string digits) {
  std::erase(digits, ' ');
  return from_hex(digits).value();
}

inline void PrintTo(const Name& value, std::ostream* out) {
  *out << value.to_text();
}

inline void PrintTo(const Record& value, std::ostream* out) {
  *out << to_text(value);
}

}  // namespace trihop::wire
