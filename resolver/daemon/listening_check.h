#pragma once

#include "resolver/transport/listeners.h"

namespace trihop::resolver {

/// Tries all that starting the listeners can fail at, and leaves nothing open. A node that joined and then failed to
/// listen would be a dead member, so this comes first.
dht::Result<> check_listening_can_work(const ListenOptions& listen);

}  // namespace trihop::resolver
