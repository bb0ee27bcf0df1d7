#pragma once

#include <map>

#include "dht/hot_spots/messages.h"
#include "dht/hot_spots/settings.h"
#include "dht/net/messenger.h"
#include "dht/overlay/overlay.h"
#include "dht/runtime/random.h"

namespace trihop::dht::hot_spots {

/// One kind of item on this node.
struct Shelf {
  ItemSource& source;
  LookupPolicy policy;
  std::optional<Instant> caching_since;

  void keep(const Item& item, const Copy& copy, Instant now);

  /// Nothing unless there is a parcel, and its copy is sound.
  std::optional<Copy> unpack(const Item& item, const std::optional<Parcel>& parcel, Instant asked, Instant now) const;
};

Parcel pack(const Copy& copy, Instant request_arrived);

/// What the parts of HotSpots share.
struct Context {
  Messenger& messenger;
  const Overlay& overlay;
  Random& random;
  HotSpotSettings settings;
  HotSpotCounters counters;
  std::map<ItemKind, Shelf> shelves;

  Instant now() const { return messenger.clock().now(); }
  const Peer& self() const { return messenger.self(); }

  /// Null for a kind that this node does not know.
  Shelf* shelf_of(const Item& item);

  Duration patience(const Shelf& shelf, NodeId peer) const;

  /// Whether the peer has already been silent for longer than it would be waited for.
  bool is_given_up(const Shelf& shelf, NodeId peer) const;
};

}  // namespace trihop::dht::hot_spots
