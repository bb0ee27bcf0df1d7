#include "tools/cli/local/overlay_options.h"

#include "dht/overlays/kinds.h"

namespace trihop::tools::cli {

OverlayOptions::OverlayOptions(CommandLine& line) {
  const dht::OverlaySettings defaults;
  line.option("--overlay", "NAME", stated_.overlay,
              fmt::format("How keys are routed: {}. Default: {}.", overlay_choices(), defaults.name));
  line.number("--replicas", "N", stated_.replicas, 1, dht::max_replicas,
              fmt::format("Copies of each block. Default: {}.", defaults.replicas));
  for (const dht::OverlayKind& kind : dht::overlay_kinds()) {
    for (const dht::OverlayOption& option : kind.options) {
      const auto store = [this, &kind, &option](const std::string& text) {
        return parse_value(text, stated_.options[std::string(kind.name)][std::string(option.name)]);
      };
      line.custom(
          fmt::format("--{}-{}", kind.name, option.name), std::string(option.choices.empty() ? "N" : option.choices),
          fmt::format("{}{} Default: {}.", option.help, option.help.ends_with('.') ? "" : ".", option.default_value),
          store);
    }
  }
}

dht::StatedSettings OverlayOptions::stated() const {
  dht::StatedSettings stated = stated_;
  if (!stated.overlay && !stated.options.empty()) {
    stated.overlay = stated.options.begin()->first;
  }
  return stated;
}

dht::Result<dht::OverlaySettings> OverlayOptions::settings() const {
  dht::OverlaySettings settings;
  settings.name = stated().overlay.value_or(settings.name);
  settings.replicas = stated_.replicas.value_or(settings.replicas);
  for (const auto& [overlay, options] : stated_.options) {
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
