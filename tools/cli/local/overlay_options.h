#pragma once

#include "dht/membership/enrolment.h"
#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// --overlay, --replicas, and a flag for each option of each overlay, such as --can-dimensions.
class OverlayOptions {
 public:
  explicit OverlayOptions(CommandLine& line);
  OverlayOptions(const OverlayOptions&) = delete;

  /// After parsing: the defaults, with what the user stated.
  dht::Result<dht::OverlaySettings> settings() const;

  /// After parsing. An overlay's option implies that overlay.
  dht::StatedSettings stated() const;

 private:
  dht::StatedSettings stated_;
};

/// "fpn|chord|...".
std::string overlay_choices();

}  // namespace trihop::tools::cli
