#include "wire/text/field_reader.h"

#include <arpa/inet.h>

#include <utility>

#include "wire/text/base_encoding.h"
#include "wire/text/rdata_text.h"

namespace trihop::wire {

std::string_view FieldReader::take(std::string_view what) {
  if (at_end()) {
    fail(fmt::format("{} is missing at the end", what));
    return "";
  }
  const std::string_view text = peek().text;
  tokens_ = tokens_.subspan(1);
  return text;
}

std::string FieldReader::take_rest() {
  std::string joined;
  for (const Token& token : std::exchange(tokens_, {})) {
    joined += token.text;
  }
  return joined;
}

RrType FieldReader::take_type() {
  const std::string_view text = take("a record type");
  if (const auto type = parse_type(text)) {
    return *type;
  }
  const auto code = parse_integer<uint16_t>(text);
  if (!code) {
    reject(text, "a record type");
  }
  return RrType{code.value_or(0)};
}

void FieldReader::read_name() {
  NameBuffer buffer;
  if (const auto name = parse_name_token(take("a name"), origin_, buffer, warnings_)) {
    append(out_, name->wire());
  } else {
    fail(name.error());
  }
}

void FieldReader::read_string() {
  const size_t start = out_.size();
  append_unescaped(take("a string"));
  insert_length(start);
}

void FieldReader::append_ipv4(std::string_view text) {
  append_address(AF_INET, text);
}

void FieldReader::append_ipv6(std::string_view text) {
  append_address(AF_INET6, text);
}

void FieldReader::append_address(int family, std::string_view text) {
  std::array<char, INET6_ADDRSTRLEN + 1> terminated{};
  text.copy(terminated.data(), INET6_ADDRSTRLEN);
  std::array<uint8_t, 16> address{};
  if (text.find('\0') != std::string_view::npos || inet_pton(family, terminated.data(), address.data()) != 1) {
    reject(text, family == AF_INET ? "an IPv4 address" : "an IPv6 address");
  }
  append(out_, ByteView(address).first(family == AF_INET ? 4 : 16));
}

void FieldReader::append_unescaped(std::string_view text) {
  for (std::string_view rest = text;;) {
    const size_t backslash = rest.find('\\');
    append(out_, as_bytes(rest.substr(0, backslash)));
    if (backslash == std::string_view::npos) {
      return;
    }
    rest.remove_prefix(backslash + 1);
    const auto byte = take_escape(rest);
    if (!byte) {
      fail(fmt::format("bad escape in {}; write \\DDD with three digits up to 255, or \\\\", quoted(text)));
      return;
    }
    out_.push_back(*byte);
  }
}

size_t FieldReader::append_hex(std::string_view text) {
  return append_decoded(from_hex(text), text, "an even number of hexadecimal digits");
}

size_t FieldReader::append_base32hex(std::string_view text) {
  return append_decoded(from_base32hex(text), text, "valid base32hex");
}

size_t FieldReader::append_base64(std::string_view text) {
  return append_decoded(from_base64(text), text, "valid base64");
}

size_t FieldReader::append_decoded(const std::optional<Bytes>& decoded, std::string_view text,
                                   std::string_view expected) {
  if (!decoded) {
    reject(text, expected);
    return 0;
  }
  append(out_, *decoded);
  return decoded->size();
}

void FieldReader::insert_length(size_t start) {
  const size_t length = out_.size() - start;
  if (length > UINT8_MAX) {
    fail(fmt::format("a field has {} bytes; its limit is {}", length, UINT8_MAX));
  }
  out_.insert(out_.begin() + start, static_cast<uint8_t>(length));
}

void FieldReader::fail(std::string cause) {
  if (error_.empty()) {
    error_ = std::move(cause);
  }
  tokens_ = {};
}

void FieldReader::reject(std::string_view text, std::string_view expected) {
  fail(fmt::format("{} is not {}", quoted(text), expected));
}

}  // namespace trihop::wire
