#pragma once

#include "dht/overlays/kinds.h"

namespace trihop::dht::can {

OverlayKind kind();

}  // namespace trihop::dht::can
