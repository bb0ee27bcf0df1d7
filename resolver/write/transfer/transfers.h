#pragma once

#include "resolver/write/transfer/notifier.h"
#include "resolver/write/transfer/secondaries.h"
#include "resolver/write/transfer/sender.h"

namespace trihop::resolver {

/// The parts by which one node is a primary and a secondary to outside servers.
struct Transfers {
  Transfers(const TransferParts& parts, ServingState& serving, std::function<void(const wire::Name& apex)> on_expiry)
      : sender(parts.cluster, parts.editing.catalog, serving),
        notifier(parts),
        secondaries(parts, std::move(on_expiry)) {
    serving.handlers.transfer = &sender;
    serving.handlers.notify = &secondaries;
  }

  /// Call it for each zone at the start, and after each change.
  void note_zone(const wire::Name& apex) {
    notifier.note_zone(apex);
    secondaries.note_zone(apex);
  }

  TransferSender sender;
  Notifier notifier;
  Secondaries secondaries;
};

}  // namespace trihop::resolver
