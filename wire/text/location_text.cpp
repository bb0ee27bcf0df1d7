// LOC records (RFC 1876 3), read in whole numbers: ldns goes through floating point, and checks no range.

#include "wire/text/rare_fields.h"

namespace trihop::wire {
namespace {

/// A decimal fraction times 10 to the power of `places`.
std::optional<int64_t> parse_fixed_point(std::string_view text, size_t places) {
  const size_t point = std::min(text.find('.'), text.size());
  const std::string_view fraction = text.substr(std::min(point + 1, text.size()));
  if (fraction.size() > places || std::ranges::none_of(text, is_digit)) {
    return std::nullopt;
  }
  return parse_integer<int64_t>(fmt::format("{}{:0<{}}", text.substr(0, point), fraction, places));
}

/// `hemispheres` holds the letter of the positive one, then that of the negative one.
uint32_t take_angle(FieldReader& reader, uint8_t most_degrees, std::string_view hemispheres) {
  const auto number_follows = [&reader] {
    return !reader.at_end() && !reader.peek().text.empty() && is_digit(reader.peek().text[0]);
  };
  int64_t thousandths = reader.take_number<uint8_t>(most_degrees) * int64_t{3'600'000};
  if (number_follows()) {
    thousandths += reader.take_number<uint8_t>(59) * 60'000;
  }
  if (number_follows()) {
    const std::string_view text = reader.take("seconds");
    if (const auto seconds = parse_fixed_point(text, 3); seconds && *seconds < 60'000) {
      thousandths += *seconds;
    } else {
      reader.reject(text, "a number of seconds from 0 to 59.999");
    }
  }
  const std::string_view letter = reader.take("a hemisphere");
  const bool negative = equal_ignoring_case(letter, hemispheres.substr(1));
  if (!negative && !equal_ignoring_case(letter, hemispheres.substr(0, 1))) {
    reader.reject(letter, fmt::format("{} or {}", hemispheres[0], hemispheres[1]));
  }
  return 0x80000000 + (negative ? -thousandths : thousandths);
}

int64_t take_centimetres(FieldReader& reader, int64_t least, int64_t most) {
  const std::string_view text = reader.take("the altitude");
  const auto length = parse_fixed_point(text.substr(0, text.size() - (text.ends_with('m') ? 1 : 0)), 2);
  if (!length || *length < least || *length > most) {
    reader.reject(text, fmt::format("a length from {} to {} metres", least / 100, most / 100));
    return 0;
  }
  return *length;
}

/// One digit and a power of ten.
uint8_t take_precision(FieldReader& reader) {
  int64_t digits = take_centimetres(reader, 0, 9'000'000'000);
  uint8_t exponent = 0;
  for (; digits >= 10; digits /= 10) {
    ++exponent;
  }
  return digits << 4 | exponent;
}

}  // namespace

void read_location(FieldReader& reader) {
  constexpr int64_t lowest_altitude = -10'000'000;
  const uint32_t latitude = take_angle(reader, 90, "NS");
  const uint32_t longitude = take_angle(reader, 180, "EW");
  const int64_t altitude = take_centimetres(reader, lowest_altitude, lowest_altitude + UINT32_MAX);

  Bytes& out = reader.out();
  out.push_back(0);
  // The size, and the horizontal and vertical precision: 1 m, 10 km and 10 m unless stated.
  for (const uint8_t unstated : {0x12, 0x16, 0x13}) {
    out.push_back(reader.at_end() ? unstated : take_precision(reader));
  }
  append_u32(out, latitude);
  append_u32(out, longitude);
  append_u32(out, altitude - lowest_altitude);
}

}  // namespace trihop::wire
