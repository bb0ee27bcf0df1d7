#pragma once

#include "dht/overlay/kinds.h"

namespace trihop::dht::can {

OverlayKind kind();

}  // namespace trihop::dht::can
