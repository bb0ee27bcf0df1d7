#pragma once

#include "dht/consensus/consensus.h"

namespace trihop::dht {

/// A sign of life, and its reply.
struct Pulse {
  static constexpr MessageType type = message_type(Family::membership, 1);
  using Reply = Pulse;

  /// Zero from a node that is about to join.
  std::uint64_t cluster_id = 0;
  NodeId node;
  Position position = 0;

  /// Its disk takes writes.
  bool can_write = false;

  static auto fields(auto& self) { return std::tie(self.cluster_id, self.node, self.position, self.can_write); }
};

/// A few pulses in each interval, whatever the cluster's size: to a neighbour in the overlay, to the next member in
/// turn, and between keepers. They carry the catalog's position, so a node that is behind finds out, and they bring
/// the two sides of a healed partition together.
class Heartbeat {
 public:
  Heartbeat(Messenger& messenger, Random& random, Consensus& consensus, Overlay& overlay, std::vector<Address> seeds,
            Duration interval);

  /// Tells every member that this node is up, and catches up with those that answer promptly.
  Task<> greet();

  Task<> run();

  /// Pulses the peers now, and gives those that are up with a working disk, in the order of their replies. It stops
  /// early once it has `enough`.
  Task<std::vector<Peer>> find_fit(std::vector<Peer> peers, std::size_t enough);

  /// For how long the member has been silent or unable to write; zero if it is neither.
  Duration unfit_for(NodeId member) const;

 private:
  Pulse own_pulse() const;
  void note(const Address& address, const Pulse& pulse);
  Task<> beat(Peer peer, bool introduce);
  Peer next_in_turn();

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Overlay& overlay_;
  std::vector<Address> seeds_;
  Duration interval_;
  std::vector<Peer> rotation_;
  std::map<NodeId, Instant> unable_to_write_since_;
  Scope beats_;
  Service service_;
};

}  // namespace trihop::dht
