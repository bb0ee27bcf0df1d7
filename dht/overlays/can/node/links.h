#pragma once

#include <optional>
#include <vector>

#include "dht/overlays/can/messages.h"

namespace trihop::dht::can {

/// What a node knows of another that its view names.
struct Link {
  enum class Role : std::uint8_t {
    /// It has spoken, but the view has no use for it so far.
    stranger,

    /// A peer of an adjacent region that is reached through another peer.
    reserve,

    /// Pinged in every round.
    watched,
  };

  /// At the address that it last spoke from.
  Peer peer;
  Role role = Role::stranger;
  std::optional<Status> status;
  std::optional<Duration> round_trip;

  /// Of the earliest ping since the last pong.
  std::optional<Instant> asked_at;

  /// When the last ping that it answered was sent.
  Instant answered_up_to{};

  /// For how long it has left pings unanswered. Time in which this node did not run itself is not counted.
  Duration silence{};
};

/// The other nodes that a node deals with, and whether they are alive.
class Links {
 public:
  struct Need {
    Peer peer;
    Link::Role role{};
  };

  Links(Duration silent_after, Duration dead_after) : silent_after_(silent_after), dead_after_(dead_after) {}

  /// In the order of their ids.
  std::vector<Link>& all() { return links_; }
  const std::vector<Link>& all() const { return links_; }

  /// Null if there is none.
  const Link* find(NodeId node) const;

  /// Notes the address, and makes a link if there is none.
  Link& heard_from(const Peer& peer);

  /// Keeps just these, each in the highest role that is asked for it.
  void keep(std::vector<Need> needs);

  /// Makes the node dead at once, also if it is only linked later, until it answers a ping.
  void forget(NodeId node);
  void revive(Link& link);

  /// A silent node is avoided; a dead one, which is silent too, is replaced.
  bool is_silent(const Link& link) const { return link.silence >= silent_after_ || link.silence >= dead_after_; }
  bool is_silent(NodeId node) const;
  bool is_dead(NodeId node) const;

  /// Whether it is known to be there and to stay, and so may be given a share.
  bool is_willing(const Link& link) const {
    return link.role == Link::Role::watched && link.status && !link.status->leaving && !is_silent(link);
  }

  /// The one of the peers to deal with: the nearest that is not silent (section 3.4).
  const Peer& nearest(std::span<const Peer> peers) const;

 private:
  Duration silent_after_;
  Duration dead_after_;
  std::vector<Link> links_;
  std::vector<NodeId> forgotten_;
};

}  // namespace trihop::dht::can
