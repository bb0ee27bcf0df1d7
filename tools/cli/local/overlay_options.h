#pragma once

#include <map>

#include "dht/overlay/overlay.h"
#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// --overlay, --replicas, and a flag for each option of each overlay, such as --can-dimensions.
class OverlayOptions {
 public:
  explicit OverlayOptions(CommandLine& line);
  OverlayOptions(const OverlayOptions&) = delete;

  /// After parsing: the defaults, with what the user stated. An overlay's option implies that overlay.
  dht::Result<dht::OverlaySettings> settings() const;

  bool name_is_stated() const { return name_ || !options_by_overlay_.empty(); }
  bool replicas_are_stated() const { return replicas_.has_value(); }

 private:
  std::optional<std::string> name_;
  std::optional<std::uint32_t> replicas_;
  std::map<std::string, std::map<std::string, std::string>> options_by_overlay_;
};

/// "fpn|chord|...".
std::string overlay_choices();

}  // namespace trihop::tools::cli
