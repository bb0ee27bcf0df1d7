#pragma once

// How the text of an argument becomes a value. A failure says what was expected.

#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "dht/net/subnet.h"
#include "wire/name.h"
#include "wire/types.h"

namespace trihop::resolver::admin {

dht::Result<> parse_value(const std::string& text, std::string& value);
dht::Result<> parse_value(const std::string& text, bool& value);
dht::Result<> parse_value(const std::string& text, dht::Address& value);
dht::Result<> parse_value(const std::string& text, wire::Name& value);
dht::Result<> parse_value(const std::string& text, wire::RrType& value);
dht::Result<> parse_value(const std::string& text, dht::Subnet& value);

/// The address of a DNS server, whose port may be left out.
struct ServerAddress : dht::Address {};
dht::Result<> parse_value(const std::string& text, ServerAddress& value);

/// A number of bytes, which may end in K, M, G or T for a power of 1024.
struct ByteCount {
  std::uint64_t bytes = 0;
};
dht::Result<> parse_value(const std::string& text, ByteCount& value);

template <typename Number>
requires std::is_arithmetic_v<Number> dht::Result<> parse_value(const std::string& text, Number& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value) || text.starts_with('-')) {
    return dht::failure("'{}' is not a {}number of 0 or more{}", text, std::is_integral_v<Number> ? "whole " : "",
                        error == std::errc::result_out_of_range ? " that fits" : "");
  }
  return {};
}

template <typename T>
dht::Result<> parse_value(const std::string& text, std::optional<T>& value) {
  return parse_value(text, value.emplace(T{}));
}

template <typename T>
dht::Result<> parse_value(const std::string& text, std::vector<T>& values) {
  return parse_value(text, values.emplace_back());
}

}  // namespace trihop::resolver::admin
