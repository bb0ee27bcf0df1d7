#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "dht/net/address.h"
#include "dht/runtime/time.h"

namespace trihop::dht {

class Messenger;
class Random;

/// The same on every node of a cluster: the founder sets them.
struct OverlaySettings {
  std::string name = "fpn";
  std::uint32_t replicas = 3;

  /// The overlay's own options, as listed in its OverlayKind. One that is absent has its default.
  std::map<std::string, std::string> options;

  bool operator==(const OverlaySettings&) const = default;
  static auto fields(auto& self) { return std::tie(self.name, self.replicas, self.options); }
};

/// Each node's own.
struct NodeSettings {
  /// This node's share of the data, relative to the others.
  double weight = 1;

  /// The bytes of blocks that this node may store; zero for no limit.
  std::uint64_t capacity = 0;

  /// How long a node may be silent before its place is given to others.
  Duration repair_after = 30s;

  /// The period of pings and other upkeep.
  Duration upkeep_interval = 1s;
};

struct WeightedPeer {
  Peer peer;
  double weight = 1;

  bool operator==(const WeightedPeer&) const = default;
  static auto fields(auto& self) { return std::tie(self.peer, self.weight); }
};

/// One node's knowledge of the way to a key.
struct Route {
  /// The key's holders on distinct nodes, if this node can name them all, as a holder always can. Silent holders stay
  /// listed until they are replaced. Holders agree on the order, and the first is the key's home.
  std::vector<Peer> holders;

  /// Nodes that are closer to the key, best first, then detours for when those and the holders are down. Never this
  /// node. Empty at a holder.
  std::vector<Peer> next;

  static auto fields(auto& self) { return std::tie(self.holders, self.next); }
};

/// A part of the key space that a node holds, for people to look at.
struct RegionSketch {
  /// In the overlay's own terms, such as the prefix "0110".
  std::string label;

  /// The extent on each axis, within [0, 1]. On a ring, `from` may be past `to`.
  std::vector<double> from;
  std::vector<double> to;

  static auto fields(auto& self) { return std::tie(self.label, self.from, self.to); }
};

/// What an overlay asks of the node that it runs in. None of these calls back into the overlay.
class OverlayHost {
 public:
  virtual ~OverlayHost() = default;

  /// The keys that this node holds, or their other holders, may have changed. Cheap: repair follows later.
  virtual void share_changed() = 0;

  /// Keeps the state for OverlayContext::saved, replacing the last. A crash may lose the latest ones.
  virtual void save(Bytes state) = 0;

  /// The bytes that this node stores under the keys from `first` to `last` inclusive.
  virtual std::uint64_t bytes_between(Key first, Key last) const = 0;
};

struct OverlayContext {
  Messenger& messenger;
  Random& random;
  OverlayHost& host;
  OverlaySettings settings;
  NodeSettings node;

  /// From before a restart, or empty. The node's address, and the whole cluster, may have changed since.
  Bytes saved;
};

/// Divides the key space among the nodes, and finds the way to a key. It moves no data. Being wrong for a while costs
/// time but never a block, so an overlay need not be consistent; once messages flow again it must converge, so that
/// every key has min(replicas, live nodes) live holders who agree on who they are.
class Overlay {
 public:
  virtual ~Overlay() = default;

  /// Called once. With saved state it takes up its old place at once, though no other node may be up. Otherwise it
  /// joins through the contacts, and keeps trying; with no contacts it founds a new overlay.
  virtual void start(std::span<const Peer> contacts) = 0;

  /// Gives away this node's share, and takes no more. It goes on routing, and is settled() when it holds nothing and
  /// the others know.
  virtual void leave() = 0;

  /// Works before the node has a share too, by way of its contacts.
  virtual Route route(Key key) const = 0;

  /// Whether route() names this node as a holder.
  virtual bool holds(Key key) const = 0;

  /// Whether each node hands a lookup to the next, instead of the first asking each in turn. It never changes.
  virtual bool forwards_lookups() const { return false; }

  /// The distinct other nodes in this node's tables, the closest in the key space first.
  virtual std::vector<Peer> neighbours() const = 0;

  /// Whether this node has its place, and knows of no move that is due or under way. A silent fellow holder means that
  /// one is due.
  virtual bool settled() const = 0;

  /// A member that has just been heard from, offered about once in an upkeep interval. If it turns out to be in an
  /// overlay that has split from this one, the two must merge.
  virtual void meet(const Peer& peer) = 0;

  /// This node is gone for good, so its place need not be kept for repair_after.
  virtual void forget(NodeId node) = 0;

  /// The members, before start() and whenever they change. Only the weighted overlay may route by them.
  virtual void set_roster(std::span<const WeightedPeer> /*members*/) {}

  virtual std::vector<RegionSketch> sketch() const = 0;
};

}  // namespace trihop::dht
