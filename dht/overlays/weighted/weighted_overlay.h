#pragma once

#include "dht/overlays/kinds.h"

namespace trihop::dht::weighted {

/// Every node knows the roster, so it can name any key's holders, and a lookup takes one hop. The holders are the
/// lowest claimants (placement.h) among the members that have a place (attendance.h).
OverlayKind kind();

}  // namespace trihop::dht::weighted
