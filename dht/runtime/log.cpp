#include "dht/runtime/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <array>

#include "dht/runtime/json_string.h"

namespace trihop::dht::log {
namespace {

struct Destination {
  Level least = Level::off;
  Format format = Format::text;
  spdlog::logger logger{"trihop", std::make_shared<spdlog::sinks::stderr_sink_mt>()};
};

Destination& destination() {
  static Destination instance;
  return instance;
}

std::string as_one_line(std::string_view message) {
  std::string line;
  for (const char character : message) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < ' ' || byte == 0x7f) {
      line += fmt::format("\\x{:02x}", byte);
    } else {
      line += character;
    }
  }
  return line;
}

}  // namespace

void configure(Level least, Format format) {
  Destination& to = destination();
  to.least = least;
  to.format = format;
  to.logger.set_level(spdlog::level::debug);
  to.logger.set_pattern(format == Format::json ? R"({"time":"%Y-%m-%dT%T.%e%z","level":"%l","message":%v})"
                                               : "%Y-%m-%d %T.%e %l: %v");
}

bool enabled(Level level) {
  return level >= destination().least;
}

void write(Level level, std::string_view message) {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn, spdlog::level::err,
                              spdlog::level::off};
  Destination& to = destination();
  to.logger.log(levels.at(static_cast<std::size_t>(level)),
                to.format == Format::json ? as_json_string(message) : as_one_line(message));
}

}  // namespace trihop::dht::log
