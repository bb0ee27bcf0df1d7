#pragma once

#include <vector>

#include "dht/overlays/can/landmarks.h"

namespace trihop::dht::can {

/// The soft state of section 2.2. Each node pings its links with what it owns and what it believes of them, and the
/// pong corrects it; so whatever update was lost, neighbours come to agree. The pongs also show who is alive.
class Refresh {
 public:
  Refresh(Node& node, Landmarks& landmarks);

  void ping(const Peer& peer);

  /// Links the nodes that the view calls for, and introduces this node to the new ones.
  void update_links();

  /// Tells the links at once if this node's load has changed, so that they do not all pile more on it.
  void announce_status();

  /// Counts `elapsed` against the nodes that owe a pong, and asks them again. A round also pings all the others.
  void beat(Duration elapsed, bool round);

  bool awaits_pongs() const;

  /// Whether every watched link has spoken, and is not silent.
  bool knows_all_alive() const;

  /// Whether every watched link that is not silent has answered a ping sent at that time or later.
  bool all_answered_since(Instant time) const;

  /// The stamps of claims that an owner of theirs has denied, since the last call.
  std::vector<Stamp> take_disowned() { return std::exchange(disowned_, {}); }

 private:
  void ping(Link& link);
  Link* note_status(const Peer& from, const Status& status);
  void on_ping(const Peer& from, const Ping& ping);
  void on_pong(const Peer& from, const Pong& pong);

  Node& node_;
  Landmarks& landmarks_;
  std::vector<Stamp> disowned_;
  Status announced_;
  Service service_;
};

}  // namespace trihop::dht::can
