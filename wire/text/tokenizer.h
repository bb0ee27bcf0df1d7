#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "wire/result.h"

namespace trihop::wire {

/// A word or quoted string of a master file. It points into the text, and its escapes are not yet decoded.
struct Token {
  std::string_view text;
  bool quoted = false;
};

using Tokens = std::span<const Token>;

/// One record or directive: a line, or several that parentheses join (RFC 1035 5.1).
struct Entry {
  /// Where it starts, counting from 1.
  size_t line = 0;
  /// It starts with a blank, so it has the owner of the record before it.
  bool indented = false;
  /// Never empty, unless there is an error.
  std::vector<Token> tokens;
  /// Why it could not be split into tokens, if so.
  std::string_view error;
};

/// Splits master-file text into entries, and skips comments and empty lines. Lines end in LF, CRLF or CR,
/// and may start with UTF-8's byte-order mark.
class Tokenizer {
 public:
  /// The most data a record can have, written a hexadecimal digit at a time, takes just over half of this.
  static constexpr size_t max_tokens = 250'000;

  /// Text may come in pieces: each must start with what rest() gave after the one before.
  void feed(std::string_view text, bool is_last);
  /// Overwrites `entry`, whose storage it reuses. Returns false when no whole entry is left in this piece.
  bool next(Entry& entry);

  std::string_view rest() const { return {at_, static_cast<size_t>(end_ - at_)}; }
  /// The line on which rest() starts.
  size_t line() const { return line_; }

 private:
  bool scan_entry(Entry& entry);
  void scan_word(Entry& entry);
  void scan_quoted(Entry& entry);
  void skip_line_end();

  const char* at_ = nullptr;
  const char* end_ = nullptr;
  size_t line_ = 1;
  bool is_last_ = false;
};

/// For text that must hold no more than one entry. If it holds none, `entry` has no tokens.
Result<> tokenize_one(std::string_view text, Entry& entry);

}  // namespace trihop::wire
