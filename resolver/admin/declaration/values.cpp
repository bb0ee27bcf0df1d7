#include "resolver/admin/declaration/values.h"

#include <cctype>

#include "wire/text/unicode_name.h"

namespace trihop::resolver::admin {

dht::Result<> parse_value(const std::string& text, std::string& value) {
  if (text.empty()) {
    return dht::failure("the value is empty");
  }
  value = text;
  return {};
}

dht::Result<> parse_value(const std::string& text, bool& value) {
  if (text != "true" && text != "false") {
    return dht::failure("'{}' is not true or false", text);
  }
  value = text == "true";
  return {};
}

dht::Result<> parse_value(const std::string& text, dht::Address& value) {
  return dht::Address::parse(text).map([&value](const dht::Address& address) { value = address; });
}

dht::Result<> parse_value(const std::string& text, wire::Name& value) {
  return wire::parse_unicode_name(text).map([&value](const wire::Name& name) { value = name; });
}

dht::Result<> parse_value(const std::string& text, wire::RrType& value) {
  const std::optional<wire::RrType> type = wire::parse_type(text);
  if (!type || wire::is_meta_type(*type)) {
    return dht::failure("'{}' is not a type of record, such as A or TXT", text);
  }
  value = *type;
  return {};
}

dht::Result<> parse_value(const std::string& text, dht::Subnet& value) {
  return dht::Subnet::parse(text).map([&value](const dht::Subnet& subnet) { value = subnet; });
}

dht::Result<> parse_value(const std::string& text, ServerAddress& value) {
  constexpr std::uint16_t usual_port = 53;
  return dht::Address::parse(text, usual_port).map([&value](const dht::Address& address) { value = {address}; });
}

dht::Result<> parse_value(const std::string& text, ByteCount& value) {
  const std::size_t unit =
      text.empty() ? std::string::npos : std::string_view("kmgt").find(static_cast<char>(std::tolower(text.back())));
  const bool has_unit = unit != std::string::npos;
  double number = 0;
  const bool is_number = parse_value(text.substr(0, text.size() - (has_unit ? 1 : 0)), number).has_value();
  const double bytes = std::ldexp(number, has_unit ? 10 * static_cast<int>(unit + 1) : 0);
  if (!is_number || bytes >= 0x1p63) {
    return dht::failure("'{}' is not a size, such as 500M or 2G", text);
  }
  value.bytes = static_cast<std::uint64_t>(bytes);
  return {};
}

}  // namespace trihop::resolver::admin
