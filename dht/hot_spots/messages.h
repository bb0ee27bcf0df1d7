#pragma once

#include "dht/hot_spots/item.h"
#include "dht/net/message_type.h"

namespace trihop::dht::hot_spots {

/// A copy on its way. It travels only in replies, and states its age as of the moment the request arrived. The asker
/// counts that from the moment it asked, so no delay makes a copy look younger, and no two clocks are compared.
struct Parcel {
  SharedBytes content;

  /// Below zero if the copy was made for this request.
  Duration age{};
  Duration lifetime{};
  bool stale = false;

  static auto fields(auto& self) { return std::tie(self.content, self.age, self.lifetime, self.stale); }
};

struct Delivery {
  /// Nothing if the lookup has come to a dead end.
  std::optional<Parcel> parcel;
  Peer source;
  std::uint8_t hops = 0;

  /// The sender is overloaded, and asks the receiver to push the copy on to its own neighbours.
  bool pass_on = false;

  static auto fields(auto& self) { return std::tie(self.parcel, self.source, self.hops, self.pass_on); }
};

struct LookUp {
  static constexpr MessageType type = message_type(Family::hot_spots, 1);
  using Reply = Delivery;

  Item item;
  Duration max_age = any_age;

  /// The nodes that the lookup has passed through, or over.
  std::vector<NodeId> visited;

  static auto fields(auto& self) { return std::tie(self.item, self.max_age, self.visited); }
};

/// Tells a node that is waiting from one that is dead. The reply lists the nodes that its lookup waits for, the nearest
/// first, and is nothing if it has no such lookup.
struct AskProgress {
  static constexpr MessageType type = message_type(Family::hot_spots, 2);
  using Reply = std::optional<std::vector<NodeId>>;

  Item item;

  static auto fields(auto& self) { return std::tie(self.item); }
};

struct Glimpse {
  std::optional<Parcel> parcel;

  /// How long ago the node first kept an item of this kind.
  Duration caching_for{};

  static auto fields(auto& self) { return std::tie(self.parcel, self.caching_for); }
};

/// Asks for a copy that the node has in memory. It is never forwarded.
struct Peek {
  static constexpr MessageType type = message_type(Family::hot_spots, 3);
  using Reply = Glimpse;

  Item item;

  static auto fields(auto& self) { return std::tie(self.item); }
};

/// Starts a push. A receiver that lacks the item takes it with a Peek.
struct Offer {
  static constexpr MessageType type = message_type(Family::hot_spots, 4);

  Item item;

  /// How many more times the copy is to be passed on.
  std::uint8_t reach = 0;

  /// Not for load: the sender has the only copy, and the receiver should cache a second.
  bool as_spare = false;

  static auto fields(auto& self) { return std::tie(self.item, self.reach, self.as_spare); }
};

struct Inspect {
  static constexpr MessageType type = message_type(Family::hot_spots, 5);
  using Reply = Sighting;

  Item item;

  static auto fields(auto& self) { return std::tie(self.item); }
};

}  // namespace trihop::dht::hot_spots
