#pragma once

#include <optional>
#include <vector>

#include "dht/net/message_type.h"
#include "dht/overlays/can/space/claim.h"
#include "dht/runtime/time.h"

namespace trihop::dht::can {

/// What a node says of itself.
struct Status {
  double weight = 1;

  /// The volume of the regions that it owns, and of those that it owns or backs up.
  double owned = 0;
  double held = 0;

  bool leaving = false;

  bool operator==(const Status&) const = default;
  static auto fields(auto& self) { return std::tie(self.weight, self.owned, self.held, self.leaving); }
};

struct Landmark {
  /// How many there were when this one was added.
  std::uint8_t rank = 0;
  Peer peer;

  auto operator<=>(const Landmark&) const = default;
  static auto fields(auto& self) { return std::tie(self.rank, self.peer); }
};

/// The immediate update of section 2.2, from the author of a change to all whom it concerns.
struct Update {
  static constexpr MessageType type = message_type(Family::can, 1);

  Status status;
  std::vector<Claim> written;

  /// For a new owner: its neighbours.
  std::vector<Claim> nearby;

  static auto fields(auto& self) { return std::tie(self.status, self.written, self.nearby); }
};

/// The periodic refresh.
struct Ping {
  static constexpr MessageType type = message_type(Family::can, 2);

  /// By the sender's clock; it comes back in the pong.
  Duration sent_at{};
  Status status;

  /// The sender's own, and those that it believes the receiver to have.
  std::vector<Claim> claims;
  std::vector<Landmark> landmarks;

  static auto fields(auto& self) { return std::tie(self.sent_at, self.status, self.claims, self.landmarks); }
};

struct Pong {
  static constexpr MessageType type = message_type(Family::can, 3);

  Duration ping_sent_at{};
  Status status;

  /// Those that beat the ping's, and the sender's own that the ping lacked.
  std::vector<Claim> claims;

  /// Of the ping's claims that name the sender as an owner of what it does not own.
  std::vector<Stamp> disowned;

  static auto fields(auto& self) { return std::tie(self.ping_sent_at, self.status, self.claims, self.disowned); }
};

/// Forwarded toward the point, until some owner gives the joiner a place.
struct Join {
  static constexpr MessageType type = message_type(Family::can, 4);

  Peer joiner;
  Region point;

  /// The region to split, once the owner of the point has chosen it.
  std::optional<Region> chosen;

  /// The least distance to the point so far, and how many more steps may fail to lessen it.
  double closest = 0;
  std::uint8_t detours_left = 0;

  static auto fields(auto& self) {
    return std::tie(self.joiner, self.point, self.chosen, self.closest, self.detours_left);
  }
};

/// A step of an expanding-ring search.
struct AskClaims {
  static constexpr MessageType type = message_type(Family::can, 5);
  using Reply = std::vector<Claim>;
};

/// The depth-first search of appendix A, for a node that can give up its own region to take the spare one.
struct FindTaker {
  static constexpr MessageType type = message_type(Family::can, 6);

  Peer asker;
  Region spare;

  /// The receiver's, as the sender knows it.
  Region reached;
  std::uint8_t steps = 0;

  static auto fields(auto& self) { return std::tie(self.asker, self.spare, self.reached, self.steps); }
};

struct TakerFound {
  static constexpr MessageType type = message_type(Family::can, 7);

  Region spare;

  /// The taker's claim to the region that it has now.
  Claim present;
  std::uint8_t steps = 0;

  static auto fields(auto& self) { return std::tie(self.spare, self.present, self.steps); }
};

/// It also serves to time the round trip to a landmark.
struct AskLandmarks {
  static constexpr MessageType type = message_type(Family::can, 8);
  using Reply = std::vector<Landmark>;
};

}  // namespace trihop::dht::can
