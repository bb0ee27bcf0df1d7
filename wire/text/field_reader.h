#pragma once

#include <limits>
#include <string>
#include <vector>

#include "wire/ascii.h"
#include "wire/name.h"
#include "wire/text/tokenizer.h"
#include "wire/types.h"

namespace trihop::wire {

/// Consumes the tokens of one record's data, and appends their wire form. After the first failure, which it keeps,
/// it has no tokens left and yields zeros, so a sequence of reads needs only one test at its end.
class FieldReader {
 public:
  FieldReader(Tokens tokens, NameView origin, Bytes& out, std::vector<std::string>& warnings)
      : tokens_(tokens), origin_(origin), out_(out), warnings_(warnings) {}

  Bytes& out() { return out_; }
  bool at_end() const { return tokens_.empty(); }
  /// Must not be at_end().
  const Token& peek() const { return tokens_.front(); }
  /// Fails at the end, saying that `what` is missing.
  std::string_view take(std::string_view what);
  /// The remaining tokens, joined.
  std::string take_rest();

  template <typename Integer>
  Integer take_number(Integer most = std::numeric_limits<Integer>::max()) {
    const std::string_view text = take("a number");
    const auto number = parse_integer<Integer>(text);
    if (!number || *number > most) {
      reject(text, fmt::format("a number from 0 to {}", most));
      return 0;
    }
    return *number;
  }
  RrType take_type();

  void read_name();
  /// With a length byte in front.
  void read_string();
  void read_ipv4() { append_ipv4(take("an IPv4 address")); }
  void read_ipv6() { append_ipv6(take("an IPv6 address")); }

  void append_ipv4(std::string_view text);
  void append_ipv6(std::string_view text);
  void append_unescaped(std::string_view text);
  /// These return how many bytes they appended.
  size_t append_hex(std::string_view text);
  size_t append_base32hex(std::string_view text);
  size_t append_base64(std::string_view text);
  /// Inserts, at `start`, a byte that counts what follows it.
  void insert_length(size_t start);

  void fail(std::string cause);
  /// Fails with "'text' is not `expected`".
  void reject(std::string_view text, std::string_view expected);
  void warn(std::string cause) { warnings_.push_back(std::move(cause)); }
  /// Empty unless it has failed.
  const std::string& error() const { return error_; }

 private:
  void append_address(int family, std::string_view text);
  size_t append_decoded(const std::optional<Bytes>& decoded, std::string_view text, std::string_view expected);

  Tokens tokens_;
  NameView origin_;
  Bytes& out_;
  std::vector<std::string>& warnings_;
  std::string error_;
};

}  // namespace trihop::wire
