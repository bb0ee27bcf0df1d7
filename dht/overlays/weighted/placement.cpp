#include "dht/overlays/weighted/placement.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "dht/runtime/random.h"

namespace trihop::dht::weighted {
namespace {

struct PartitionedKey {
  PartitionedKey(Key key, std::uint32_t partitions)
      : partition(static_cast<std::uint32_t>(static_cast<unsigned __int128>(key.bits) * partitions >> 64)),
        position(key.bits * partitions) {}

  std::uint32_t partition;
  std::uint64_t position;
};

/// Part of the peer protocol: nodes that hashed otherwise would disagree on every key.
std::uint64_t point_of(NodeId node, std::uint64_t salt, std::uint32_t copy) {
  return scramble(scramble(scramble(node.bits) + copy) ^ scramble(salt));
}

}  // namespace

/// The lowest claims to one key so far, one for each member.
class Placement::Contest {
 public:
  Contest(const Placement& placement, std::size_t places, const Filter& eligible)
      : placement_(placement), places_(places), eligible_(eligible) {}

  /// False only if no node this far off and at most this heavy can gain a place.
  bool is_open_to(std::uint64_t distance, double weight) const {
    return claims_.size() < places_ || height(Method::linear, distance, weight) <= claims_.back().height;
  }

  void enter(std::uint64_t distance, std::uint32_t member) {
    const auto& [peer, weight] = placement_.members_[member];
    if (!is_open_to(distance, weight) || (eligible_ && !eligible_(peer.id))) {
      return;
    }
    const Claim claim{height(placement_.scheme_.method, distance, weight), member};
    const auto earlier =
        std::find_if(claims_.begin(), claims_.end(), [member](const Claim& other) { return other.member == member; });
    if (earlier == claims_.end()) {
      claims_.push_back(claim);
    } else {
      *earlier = std::min(*earlier, claim);
    }
    std::sort(claims_.begin(), claims_.end());
    claims_.resize(std::min(claims_.size(), places_));
  }

  std::vector<Claim> finish() { return std::move(claims_); }

 private:
  const Placement& placement_;
  std::size_t places_;
  const Filter& eligible_;
  std::vector<Claim> claims_;
};

Placement::Placement(Scheme scheme, std::span<const WeightedPeer> roster)
    : scheme_(scheme), members_(roster.begin(), roster.end()), tables_(scheme.partitions) {
  std::sort(members_.begin(), members_.end(), [](const auto& a, const auto& b) { return a.peer.id < b.peer.id; });
  for (const auto& [peer, weight] : members_) {
    fingerprint_ += point_of(peer.id, std::bit_cast<std::uint64_t>(weight), 0);
  }
  sort_into_layers();
}

std::shared_ptr<const Placement> Placement::shared(Scheme scheme, std::span<const WeightedPeer> roster) {
  thread_local std::weak_ptr<const Placement> latest;
  thread_local std::vector<WeightedPeer> latest_roster;

  std::shared_ptr<const Placement> placement = latest.lock();
  if (!placement || placement->scheme_ != scheme ||
      !std::equal(roster.begin(), roster.end(), latest_roster.begin(), latest_roster.end())) {
    latest = placement = std::make_shared<const Placement>(scheme, roster);
    latest_roster.assign(roster.begin(), roster.end());
  }
  return placement;
}

void Placement::sort_into_layers() {
  // Members lighter than the heaviest by n^2 so seldom win that they can share a layer, which leaves O(log n) layers.
  double heaviest = 0;
  for (const WeightedPeer& member : members_) {
    heaviest = std::max(heaviest, member.weight);
  }
  const auto size = static_cast<double>(members_.size());
  std::map<int, Layer, std::greater<>> by_exponent;
  for (std::uint32_t member = 0; member < members_.size(); ++member) {
    if (const double weight = members_[member].weight; weight > 0) {
      Layer& layer = by_exponent[std::ilogb(std::max(weight, heaviest / (size * size)))];
      layer.greatest_weight = std::max(layer.greatest_weight, weight);
      layer.members.push_back(member);
    }
  }
  for (auto& [exponent, layer] : by_exponent) {
    layers_.push_back(std::move(layer));
  }
}

const WeightedPeer* Placement::find(NodeId node) const {
  const auto found = std::partition_point(members_.begin(), members_.end(),
                                          [node](const WeightedPeer& member) { return member.peer.id < node; });
  return found != members_.end() && found->peer.id == node ? &*found : nullptr;
}

const std::vector<PointTable>& Placement::tables_of(std::uint32_t partition) const {
  std::vector<PointTable>& tables = tables_[partition];
  while (tables.size() < layers_.size()) {
    std::vector<PointTable::Point> points;
    for (const std::uint32_t member : layers_[tables.size()].members) {
      for (std::uint32_t copy = 0; copy < scheme_.copies; ++copy) {
        points.push_back({point_of(members_[member].peer.id, partition, copy), member});
      }
    }
    tables.emplace_back(std::move(points));
  }
  return tables;
}

std::vector<Peer> Placement::peers_of(std::span<const Claim> claims) const {
  std::vector<Peer> peers;
  peers.reserve(claims.size());
  for (const Claim& claim : claims) {
    peers.push_back(members_[claim.member].peer);
  }
  return peers;
}

std::uint64_t Placement::distance(Key key, NodeId node, std::uint32_t copy) const {
  if (scheme_.double_hashing) {
    return point_of(node, key.bits, copy);
  }
  const PartitionedKey place(key, scheme_.partitions);
  return place.position - point_of(node, place.partition, copy);
}

std::vector<Placement::Claim> Placement::lowest(Key key, std::size_t count, const Filter& eligible) const {
  Contest contest(*this, count, eligible);
  if (scheme_.double_hashing) {
    for (std::uint32_t member = 0; member < members_.size(); ++member) {
      for (std::uint32_t copy = 0; copy < scheme_.copies && members_[member].weight > 0; ++copy) {
        contest.enter(distance(key, members_[member].peer.id, copy), member);
      }
    }
    return contest.finish();
  }
  const PartitionedKey place(key, scheme_.partitions);
  const std::vector<PointTable>& tables = tables_of(place.partition);
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    tables[layer].walk_back(place.position, [&](std::uint64_t away, std::uint32_t member) {
      contest.enter(away, member);
      return contest.is_open_to(away, layers_[layer].greatest_weight);
    });
  }
  return contest.finish();
}

}  // namespace trihop::dht::weighted
