#include "tools/cli/local/overlay_options.h"

#include "dht/overlay/kinds.h"

namespace trihop::tools::cli {

OverlayOptions::OverlayOptions(CommandLine& line) {
  const dht::OverlaySettings defaults;
  line.option("--overlay", "NAME", name_,
              fmt::format("How keys are routed: {}. Default: {}.", overlay_choices(), defaults.name));
  line.number("--replicas", "N", replicas_, 1, dht::max_replicas,
              fmt::format("Copies of each block. Default: {}.", defaults.replicas));
  for (const dht::OverlayKind& kind : dht::overlay_kinds()) {
    for (const dht::OverlayOption& option : kind.options) {
      const auto store = [this, &kind, &option](const std::string& text) {
        return parse_value(text, options_by_overlay_[std::string(kind.name)][std::string(option.name)]);
      };
      line.custom(
          fmt::format("--{}-{}", kind.name, option.name), std::string(option.choices.empty() ? "N" : option.choices),
          fmt::format("{}{} Default: {}.", option.help, option.help.ends_with('.') ? "" : ".", option.default_value),
          store);
    }
  }
}

dht::Result<dht::OverlaySettings> OverlayOptions::settings() const {
  dht::OverlaySettings settings;
  settings.name = name_.value_or(options_by_overlay_.empty() ? settings.name : options_by_overlay_.begin()->first);
  settings.replicas = replicas_.value_or(settings.replicas);
  for (const auto& [overlay, options] : options_by_overlay_) {
    if (overlay != settings.name) {
      return dht::failure("--{}-{} is not an option of the {} overlay", overlay, options.begin()->first, settings.name);
    }
    settings.options = options;
  }
  return dht::check_settings(settings).map([&settings] { return settings; });
}

std::string overlay_choices() {
  std::string choices;
  for (const dht::OverlayKind& kind : dht::overlay_kinds()) {
    choices += fmt::format("{}{}", choices.empty() ? "" : "|", kind.name);
  }
  return choices;
}

}  // namespace trihop::tools::cli
