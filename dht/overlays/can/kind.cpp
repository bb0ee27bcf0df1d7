#include "dht/overlays/can/kind.h"

#include "dht/overlays/can/can_overlay.h"

namespace trihop::dht::can {

OverlayKind kind() {
  return {"can", option_list(), [](OverlayContext context) -> std::unique_ptr<Overlay> {
            return std::make_unique<CanOverlay>(std::move(context));
          }};
}

}  // namespace trihop::dht::can
