#pragma once

#include <set>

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

  /// It is fit to be a keeper: its disk takes writes, and if it is none yet, it is past its probation.
  bool can_write = false;

  static auto fields(auto& self) { return std::tie(self.cluster_id, self.node, self.position, self.can_write); }
};

/// A node is made a keeper only after it has run for this many upkeep intervals, since a keeper that dies at once can
/// stop all writes.
constexpr int probation_intervals = 2;

/// A few pulses in each interval, whatever the cluster's size: to a neighbour in the overlay, to the next member in
/// turn, and between keepers. They carry the catalog's position, so a node that is behind finds out, and they bring
/// the two sides of a healed partition together.
class Heartbeat {
 public:
  Heartbeat(Messenger& messenger, Random& random, Consensus& consensus, Overlay& overlay, std::vector<Address> seeds,
            Duration interval);

  Task<> run();

  Pulse own_pulse() const;

  /// The members and the seeds, and the addresses that the latest recovery has dropped.
  std::vector<Peer> acquaintances() const;

  /// This peer has answered at the address where another was called: members may have changed places, or a node that
  /// has lost its disk may not know where it belongs.
  void note_successor(const Peer& peer);

  /// Called for a peer that turns out to be in another cluster.
  std::function<void(const Peer&)> on_outsider;

  /// Pulses the peers now, and gives those that are up with a working disk, in the order of their replies. It stops
  /// early once it has `enough`.
  Task<std::vector<Peer>> find_fit(std::vector<Peer> peers, std::size_t enough);

  /// For how long the member has failed to answer pulses, or been unable to write; zero if neither.
  Duration unfit_for(NodeId member) const;
  bool is_unfit(NodeId member) const { return unfit_since_.contains(member); }

 private:
  void note_pulse(const Peer& from, const Pulse& pulse);
  void note_outcome(const Peer& asked, const Result<Pulse>& reply);
  Task<> beat(Peer peer, bool introduce);
  Task<> visit(Peer successor);
  Peer next_in_turn();

  Messenger& messenger_;
  Random& random_;
  Consensus& consensus_;
  Overlay& overlay_;
  std::vector<Address> seeds_;
  Duration interval_;
  Instant started_;
  std::vector<Peer> rotation_;

  /// The successors that were called in this interval.
  std::set<NodeId> visited_;

  /// Only a reply clears an entry: a node that can send but not receive is of no use.
  std::map<NodeId, Instant> unfit_since_;

  Scope beats_;
  Service service_;
};

}  // namespace trihop::dht
