#include "wire/text/tokenizer.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace trihop::wire {
namespace {

/// DOS editors end a file with it.
constexpr char end_of_file_mark = '\x1a';

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

constexpr bool is_line_end(char character) {
  return character == '\n' || character == '\r';
}

constexpr auto interrupts_word = [] {
  std::array<bool, 256> table{};
  for (const char character : std::string_view(" \t\f\r\n;()\"\\")) {
    table[character] = true;
  }
  table[end_of_file_mark] = true;
  return table;
}();

}  // namespace

void Tokenizer::feed(std::string_view text, bool is_last) {
  at_ = text.data();
  end_ = text.data() + text.size();
  is_last_ = is_last;
}

bool Tokenizer::next(Entry& entry) {
  while (at_ != end_) {
    const char* start = at_;
    // Files that were joined together keep their marks.
    at_ += rest().starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
    entry.line = line_;
    entry.indented = rest().starts_with(' ') || rest().starts_with('\t');
    entry.tokens.clear();
    entry.error = {};
    const bool closed = scan_entry(entry);
    // Even an entry that ends with the piece may go on: its last byte may be the first half of a CRLF.
    if (at_ == end_ && !is_last_) {
      at_ = start;
      line_ = entry.line;
      return false;
    }
    if (!closed && entry.error.empty()) {
      entry.error = "a parenthesis is opened and never closed";
    }
    if (!entry.tokens.empty() || !entry.error.empty()) {
      return true;
    }
  }
  return false;
}

bool Tokenizer::scan_entry(Entry& entry) {
  size_t depth = 0;
  while (at_ != end_ && entry.tokens.size() < max_tokens) {
    switch (*at_) {
      case ' ':
      case '\t':
      case '\f':
      case end_of_file_mark:
        ++at_;
        break;
      case '\r':
      case '\n':
        skip_line_end();
        if (depth == 0 || !entry.error.empty()) {
          return true;
        }
        break;
      case ';':
        at_ = std::find_if(at_, end_, is_line_end);
        break;
      case '(':
        ++depth;
        ++at_;
        break;
      case ')':
        if (depth == 0) {
          entry.error = "a parenthesis is closed that was never opened";
        } else {
          --depth;
        }
        ++at_;
        break;
      case '"':
        scan_quoted(entry);
        break;
      default:
        scan_word(entry);
    }
  }
  if (depth == 0 && at_ != end_) {
    entry.error = "the line has more words than any record can";
    at_ = std::find_if(at_, end_, is_line_end);
  }
  return depth == 0;
}

void Tokenizer::scan_word(Entry& entry) {
  const char* at = at_;
  while (at != end_) {
    if (!interrupts_word[static_cast<uint8_t>(*at)]) {
      ++at;
    } else if (*at == '\\') {
      at += at + 1 != end_ && !is_line_end(at[1]) ? 2 : 1;
    } else {
      break;
    }
  }
  entry.tokens.emplace_back().text = {at_, static_cast<size_t>(at - at_)};
  at_ = at;
}

void Tokenizer::scan_quoted(Entry& entry) {
  const char* start = at_ + 1;
  const char* at = start;
  for (; at != end_ && *at != '"' && !is_line_end(*at); ++at) {
    if (*at == '\\' && at + 1 != end_) {
      line_ += *++at == '\n' ? 1 : 0;
    }
  }
  if (at == end_ || *at != '"') {
    entry.error = "a quote is opened and not closed on the same line";
    at_ = at;
    return;
  }
  entry.tokens.push_back({{start, static_cast<size_t>(at - start)}, true});
  at_ = at + 1;
}

void Tokenizer::skip_line_end() {
  at_ += *at_ == '\r' && at_ + 1 != end_ && at_[1] == '\n' ? 2 : 1;
  ++line_;
}

Result<> tokenize_one(std::string_view text, Entry& entry) {
  Tokenizer tokenizer;
  tokenizer.feed(text, true);
  entry.tokens.clear();
  if (tokenizer.next(entry) && !entry.error.empty()) {
    return failure("{}", entry.error);
  }
  if (Entry second; tokenizer.next(second)) {
    return failure("there is more than one line of text; give one record at a time");
  }
  return {};
}

}  // namespace trihop::wire
