#include "dht/overlays/kinds.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "dht/overlays/can/kind.h"
#include "dht/overlays/chord/chord_overlay.h"
#include "dht/overlays/fpn/fpn.h"
#include "dht/overlays/weighted/weighted_overlay.h"

namespace trihop::dht {
namespace {

std::optional<double> parse_number(std::string_view text) {
  double number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

template <typename Item>
const Item* find_named(std::span<const Item> items, std::string_view name) {
  const auto found = std::find_if(items.begin(), items.end(), [name](const Item& item) { return item.name == name; });
  return found == items.end() ? nullptr : &*found;
}

Result<> check_option(const OverlayKind& kind, const std::string& name, const std::string& value) {
  const OverlayOption* option = find_named(kind.options, name);
  if (option == nullptr) {
    return failure("the {} overlay has no option '{}'", kind.name, name);
  }
  if (option->choices.empty()) {
    const std::optional<double> number = parse_number(value);
    if (!number || !(*number >= option->least && *number <= option->most)) {
      return failure("--{}-{} must be a number from {} to {}, not '{}'", kind.name, name, option->least, option->most,
                     value);
    }
  } else if (value.find('|') != std::string::npos ||
             fmt::format("|{}|", option->choices).find("|" + value + "|") == std::string::npos) {
    return failure("--{}-{} must be one of {}, not '{}'", kind.name, name, option->choices, value);
  }
  return {};
}

}  // namespace

std::string_view OverlayOption::word(const OverlaySettings& settings) const {
  const auto found = settings.options.find(std::string(name));
  return found == settings.options.end() ? default_value : found->second;
}

double OverlayOption::number(const OverlaySettings& settings) const {
  return parse_number(word(settings)).value();
}

std::span<const OverlayKind> overlay_kinds() {
  static const std::vector<OverlayKind> kinds{
      fpn::kind(),
      chord::kind(),
      can::kind(),
      weighted::kind(),
  };
  return kinds;
}

Result<> check_settings(const OverlaySettings& settings) {
  const OverlayKind* kind = find_named(overlay_kinds(), settings.name);
  if (kind == nullptr) {
    std::string names;
    for (const OverlayKind& known : overlay_kinds()) {
      names += fmt::format("{}{}", names.empty() ? "" : ", ", known.name);
    }
    return failure("there is no overlay '{}'; choose one of {}", settings.name, names);
  }
  if (settings.replicas < 1 || settings.replicas > max_replicas) {
    return failure("--replicas must be from 1 to {}", max_replicas);
  }
  for (const auto& [name, value] : settings.options) {
    if (Result<> checked = check_option(*kind, name, value); !checked) {
      return checked;
    }
  }
  return {};
}

std::unique_ptr<Overlay> make_overlay(OverlayContext context) {
  const OverlayKind* kind = find_named(overlay_kinds(), context.settings.name);
  return kind->make(std::move(context));
}

}  // namespace trihop::dht
