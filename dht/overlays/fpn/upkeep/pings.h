#pragma once

#include "dht/overlays/fpn/pnode.h"

namespace trihop::dht::fpn {

/// Spreads the jump tables, and finds out who is silent (section 4.2).
///
/// A ping carries one digest of the tables that two nodes share, and records follow only if it differs. A change is
/// passed on to the links that it concerns within a few beats. When nothing changes, a node pings its fellow holders
/// and a few of its neighbours in each upkeep interval.
class Pings {
 public:
  explicit Pings(Pnode& node);

  /// Marks the pings of one upkeep interval as due.
  void schedule_routine_pings();

  /// Sends the pings that are due, and some of those that bring news.
  void beat();

  /// Reconciles all this node's jump tables with a peer that need not be a link.
  Task<> reconcile_with(Peer peer);

  /// Whether every link answers, and has heard all that this node has to tell.
  bool settled() const;

 private:
  bool has_news_for(const Link& link) const;
  bool is_urgent(const Link& link) const;
  Task<> ping(Link& link);
  Task<std::optional<std::uint64_t>> trade(Peer peer, std::vector<Slice> slices, std::vector<std::uint64_t> theirs);
  Ping::Reply answer(const Peer& from, const Ping& ping);
  Trade::Reply answer(const Peer& from, const Trade& trade);
  void note_digest(NodeId peer, const std::vector<Slice>& slices, std::uint64_t digest);

  Pnode& node_;
  Scope pinging_;
  Service service_;
};

}  // namespace trihop::dht::fpn
