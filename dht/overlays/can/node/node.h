#pragma once

#include <functional>
#include <span>
#include <vector>

#include "dht/net/messenger.h"
#include "dht/overlays/can/node/links.h"
#include "dht/overlays/can/node/view.h"
#include "dht/runtime/random.h"

namespace trihop::dht::can {

/// The state that the parts of the protocol share.
struct Node {
  Node(const OverlayContext& context, std::function<void()> on_change);

  const Peer& self() const { return messenger.self(); }
  Clock& clock() const { return messenger.clock(); }
  Status status() const;

  /// The owner that makes the changes to a claim: the first that is not silent. Others write only when they leave it,
  /// or take over from the dead, so that changes seldom collide.
  const Peer& leader_of(const Claim& claim) const;
  bool leads(const Claim& claim) const { return leader_of(claim).id == self().id; }

  Messenger& messenger;
  Random& random;
  const Options options;
  const NodeSettings settings;

  /// To be called when the view or a link has changed. The consequences follow a moment later.
  const std::function<void()> changed;

  View view;
  Links links;
  bool leaving = false;

  /// Whether the view has changed since it was saved.
  bool unsaved = false;

  /// Members to turn to while this node has no place, or is leaving.
  std::vector<Peer> contacts;

  /// A point of the region that this node lost last. It asks for that again, as it still has the data.
  std::optional<Region> former_place;
};

}  // namespace trihop::dht::can
