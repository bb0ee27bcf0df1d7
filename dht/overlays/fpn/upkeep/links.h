#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "dht/overlays/fpn/status.h"
#include "dht/overlays/fpn/table/tables.h"

namespace trihop::dht::fpn {

/// A node that this one pings: a fellow holder, or a holder of a neighbouring region.
struct Link {
  /// One lost ping means nothing, and neither does the one that was out while this node itself hung.
  static constexpr unsigned misses_to_be_silent = 2;
  static constexpr unsigned misses_to_be_gone = 3;

  bool is_silent() const { return misses >= misses_to_be_silent; }
  bool is_in_step() const { return digest == their_digest; }

  /// Where it was last heard from, and where the tables have it. They differ for a while after it moves.
  Peer peer;
  Address listed_at;

  bool fellow = false;

  /// The jump tables that both nodes keep, and each node's digest of them.
  std::vector<Slice> slices;
  std::uint64_t digest = 0;
  std::optional<std::uint64_t> their_digest;

  std::optional<Status> status;

  /// This node's share as the other last heard it.
  double told_share = -1;

  /// Its share and this node's, when it last had no region to give.
  std::pair<double, double> refused_at{-1, -1};

  bool ping_due = false;
  bool ping_out = false;
  Instant last_ping;

  /// Pings unanswered in a row, when the first of them was sent, and when the last failed. Only a reply ends the row:
  /// a node that sends but cannot receive is no use as a holder.
  unsigned misses = 0;
  Instant first_miss;
  Instant last_miss;
};

/// The links that follow from a node's tables. The i-th holder of a region pings the i-th holder of each neighbouring
/// region, and the next ones only while that is silent.
class Links {
 public:
  Links(const Tables& tables, NodeId self, Duration repair_after)
      : tables_(tables), self_(self), repair_after_(repair_after) {}

  /// Catches up with the tables, and with the links that fell silent or answered again.
  void refresh();
  bool is_fresh() const { return revision_ == tables_.revision(); }

  /// References last until the next refresh().
  std::span<Link> all() { return links_; }
  std::span<const Link> all() const { return links_; }
  const Link* find(NodeId node) const;
  Link* find(NodeId node) { return const_cast<Link*>(std::as_const(*this).find(node)); }

  void note_reply(Link& link);
  void note_miss(Link& link, Instant sent, Instant now);

  /// A forgotten node counts as gone at once, until it is heard from again.
  void forget(NodeId node);
  void recall(NodeId node);

  bool is_silent(NodeId node) const;

  /// Whether the node was forgotten, or has been silent for long enough to lose its places.
  bool is_gone(NodeId node) const;

  /// The neighbouring regions whose holders are all silent, and the neighbouring prefixes of which nothing is known.
  const std::vector<Prefix>& unanswered() const { return unanswered_; }
  const std::vector<Prefix>& gaps() const { return gaps_; }

 private:
  void link_fellows(const Region& region);
  void link_neighbours(const Region& region, unsigned bit);
  Link& link_to(const Peer& peer);
  bool is_forgotten(NodeId node) const;

  const Tables& tables_;
  NodeId self_;
  Duration repair_after_;
  std::vector<Link> links_;

  /// Of links_, in its order: a search reads only these.
  std::vector<NodeId> ids_;

  std::vector<Prefix> unanswered_;
  std::vector<Prefix> gaps_;
  std::vector<NodeId> forgotten_;
  std::uint64_t revision_ = 0;
};

}  // namespace trihop::dht::fpn
