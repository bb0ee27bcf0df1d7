#pragma once

#include "dht/overlay/overlay.h"

namespace trihop::tools::experiments::fpn {

/// FPN as the paper has it: one holder for each region, digits no wider than they need be, no splits for the sake of
/// evenness, and nodes that are full only when every byte is used.
inline dht::OverlaySettings paper_settings() {
  return {"fpn", 1, {{"digit-bits", "1"}, {"even-bits", "0"}, {"even-below", "0"}, {"full-at", "1"}}};
}

}  // namespace trihop::tools::experiments::fpn
