#include "dht/overlays/fpn/table/region.h"

#include <algorithm>
#include <bit>

#include "dht/runtime/random.h"

namespace trihop::dht::fpn {

Region Region::with(const Peer& coming, NodeId going) const {
  Region next{prefix, version + 1, holders};
  const auto place =
      std::find_if(next.holders.begin(), next.holders.end(), [going](const Peer& peer) { return peer.id == going; });
  if (place == next.holders.end()) {
    next.holders.push_back(coming);
  } else {
    *place = coming;
  }
  return next;
}

Region Region::without(NodeId going) const {
  Region next{prefix, version + 1, holders};
  std::erase_if(next.holders, [going](const Peer& peer) { return peer.id == going; });
  return next;
}

bool Region::is_valid(std::size_t replicas) const {
  if (!prefix.is_valid() || holders.empty() || holders.size() > replicas) {
    return false;
  }
  for (std::size_t i = 0; i < holders.size(); ++i) {
    if (!holders[i].id || contains(std::span(holders).first(i), holders[i].id)) {
      return false;
    }
  }
  return true;
}

std::uint64_t Region::fingerprint() const {
  std::uint64_t hash = scramble(scramble(prefix.bits + prefix.length + 1) + version);
  for (const Peer& holder : holders) {
    hash = scramble(hash + holder.id.bits) + holder.address.port;
    for (const std::uint64_t word : std::bit_cast<std::array<std::uint64_t, 2>>(holder.address.ip)) {
      hash = scramble(hash ^ word);
    }
  }
  return hash;
}

}  // namespace trihop::dht::fpn
