#include "wire/text/time_text.h"

#include <ctime>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

constexpr size_t timestamp_digits = 14;

/// 0 if there is no such unit.
constexpr uint64_t seconds_in(char unit) {
  switch (to_lower(unit)) {
    case 's':
      return 1;
    case 'm':
      return 60;
    case 'h':
      return 3600;
    case 'd':
      return 86400;
    case 'w':
      return 604800;
    default:
      return 0;
  }
}

std::string calendar_text(time_t seconds) {
  std::tm time{};
  gmtime_r(&seconds, &time);
  return fmt::format("{:04}{:02}{:02}{:02}{:02}{:02}", time.tm_year + 1900, time.tm_mon + 1, time.tm_mday, time.tm_hour,
                     time.tm_min, time.tm_sec);
}

}  // namespace

Result<uint32_t> parse_duration(std::string_view text) {
  if (const auto seconds = parse_integer<uint32_t>(text)) {
    return *seconds;
  }
  uint64_t total = 0;
  std::string_view rest = text;
  do {
    const size_t digits = std::ranges::find_if_not(rest, is_digit) - rest.begin();
    const auto count = parse_integer<uint32_t>(rest.substr(0, digits));
    if (count && (digits == rest.size() || seconds_in(rest[digits]) == 0)) {
      return failure("{} is not a time span; each number needs one of the units s, m, h, d and w", quoted(text));
    }
    if (!count || (total += *count * seconds_in(rest[digits])) > UINT32_MAX) {
      return failure("{} is not a time span of 0 to {} seconds", quoted(text), UINT32_MAX);
    }
    rest.remove_prefix(digits + 1);
  } while (!rest.empty());
  return static_cast<uint32_t>(total);
}

Result<uint32_t> parse_timestamp(std::string_view text) {
  if (text.size() == timestamp_digits) {
    const auto part = [text](size_t at, size_t size) {
      return parse_integer<uint16_t>(text.substr(at, size)).value_or(0);
    };
    std::tm time{.tm_sec = part(12, 2),
                 .tm_min = part(10, 2),
                 .tm_hour = part(8, 2),
                 .tm_mday = part(6, 2),
                 .tm_mon = part(4, 2) - 1,
                 .tm_year = part(0, 4) - 1900};
    // timegm carries whatever is out of range, such as 31 February, so only a real date comes back the same.
    if (const time_t seconds = timegm(&time); calendar_text(seconds) == text) {
      return static_cast<uint32_t>(seconds);
    }
  } else if (const auto seconds = parse_integer<uint32_t>(text)) {
    return *seconds;
  }
  return failure("{} is not a time of the form YYYYMMDDHHMMSS", quoted(text));
}

std::string timestamp_text(uint32_t seconds) {
  return calendar_text(seconds);
}

}  // namespace trihop::wire
