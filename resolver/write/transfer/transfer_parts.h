#pragma once

#include "resolver/write/commit/stewards.h"
#include "resolver/write/commit/zone_commands.h"
#include "resolver/write/commit/zone_edit.h"
#include "resolver/write/transfer/inquiry.h"

namespace trihop::resolver {

/// The parts of a node that dealing with outside servers takes.
struct TransferParts {
  dht::Environment environment;
  dht::Cluster& cluster;
  Stewards& stewards;
  EditingParts editing;
  Importer& importer;

  /// Without it, this node sends no NOTIFY and reaches no primary.
  Outside* outside = nullptr;

  /// Fails if the key is missing, rather than let a message go unsigned.
  wire::Result<Contact> contact(const dht::Address& server, const std::optional<wire::Name>& key) const {
    if (outside == nullptr) {
      return wire::failure("this node cannot call outside servers");
    }
    Contact made{environment.clock, environment.random, *outside, server};
    if (key && !(made.key = editing.catalog.find_key(*key))) {
      return no_such_key(*key);
    }
    return made;
  }

  template <typename Message>
  void tell_others(const Message& message) const {
    for (const dht::Peer& peer : cluster.consensus().roster.others()) {
      cluster.messenger().send(peer, message);
    }
  }
};

}  // namespace trihop::resolver
