#pragma once

#include <vector>

#include "dht/net/address.h"
#include "dht/overlays/fpn/table/prefix.h"

namespace trihop::dht::fpn {

/// Who holds the keys of one prefix.
struct Region {
  Prefix prefix;

  /// Rises whenever the holders change. A split keeps it, so that splits and moves never conflict.
  std::uint64_t version = 0;

  std::vector<Peer> holders;

  bool is_held_by(NodeId node) const { return contains(holders, node); }

  /// The total order that settles every conflict: the higher version wins, and the holders break a tie.
  bool supersedes(const Region& other) const {
    return std::tie(version, holders) > std::tie(other.version, other.holders);
  }

  /// The same version and holders, for a part of the prefix.
  Region narrowed_to(Prefix part) const { return {part, version, holders}; }

  /// The next version, in which `coming` has the place of `going`, or a new place if `going` had none.
  Region with(const Peer& coming, NodeId going = {}) const;

  /// The next version, without this holder.
  Region without(NodeId going) const;

  /// Whether it has a valid prefix, and from one to `replicas` distinct holders.
  bool is_valid(std::size_t replicas) const;

  /// Stands for the whole record when two nodes compare tables.
  std::uint64_t fingerprint() const;

  bool operator==(const Region&) const = default;
  static auto fields(auto& self) { return std::tie(self.prefix, self.version, self.holders); }
};

}  // namespace trihop::dht::fpn
