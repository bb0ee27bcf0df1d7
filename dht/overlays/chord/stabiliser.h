#pragma once

// Stabilisation (section 5), with Pamela Zave's corrections: a node becomes a neighbour only by a message of its own,
// that message replaces the whole list, and a silent neighbour stands in nobody's way.
//
// Both sides of a node follow one rule, since a holder must know its predecessors as well as its successors. Two nodes
// swap reports. If neither knows of a live node between them, each takes the other and the other's list for its own.
// Otherwise each tries the nearest such node. A neighbour that is displaced is told so, and looks again; that zips two
// rings together from any one link between them.
//
// A silent node keeps its place in the lists for repair_after, while the nodes on either side stabilise across it.

#include <map>

#include "dht/net/messenger.h"
#include "dht/overlays/chord/messages.h"
#include "dht/overlays/chord/tables.h"

namespace trihop::dht::chord {

class Stabiliser {
 public:
  Stabiliser(const OverlayContext& context, Tables& tables);

  /// Runs a round in every upkeep interval. News does not wait for one.
  Task<> keep_up();

  /// Has one of this machine's nodes report to a node that may be a better neighbour, or may take it for one.
  void introduce(Position own, Side side, const Point& other);

  /// Soon tells the neighbours whatever has changed in the tables, and saves them.
  void note_change();

  void note_gone(NodeId machine);
  void leave();

  /// Whether every node and its neighbours agree on sound lists; or, after leave(), whether the neighbours know.
  bool stable() const;

 private:
  /// Between one of this machine's nodes and its nearest neighbour that answers, on one side.
  struct Link {
    std::uint64_t fingerprint_told = 0;
    Instant heard;
    bool due = false;
    bool agreed = false;
  };

  struct Introduction {
    Position own;
    Side side;
    Point other;
  };

  using Outbox = std::map<Peer, Stabilise>;

  std::size_t link_index(const VirtualNode& node, Side side) const;

  void run_round();
  void send_news(Outbox outbox);
  void report_to_neighbour(const VirtualNode& node, Side side, Outbox& outbox);
  void drop_overdue(const VirtualNode& node, Side side);
  const Point* neighbour(const VirtualNode& node, Side side) const;
  Report report(const VirtualNode& node, Side side, const Point& other) const;

  Task<> call(Peer machine, Stabilise request);
  Stabilise answer(const Peer& machine, const Stabilise& request);
  void receive(const Peer& machine, const Stabilise& message);
  void consider(const VirtualNode& node, const Peer& machine, const Report& report);
  bool try_nodes_between(const VirtualNode& node, const Report& report);
  void adopt(const VirtualNode& node, const Point& sender, const Report& report);

  Messenger& messenger_;
  Random& random_;
  OverlayHost& host_;
  Tables& tables_;
  Neighbourhood& neighbourhood_;

  /// One for each side of each of the machine's positions.
  std::vector<Link> links_;
  std::vector<Introduction> introductions_;

  /// After leave(), the machines that have yet to hear of it.
  std::vector<Peer> untold_;

  std::uint64_t revision_saved_ = 0;
  int recent_bursts_ = 0;
  Timer news_;
  Scope calls_;
  Service service_;
};

}  // namespace trihop::dht::chord
