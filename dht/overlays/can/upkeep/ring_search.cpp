#include "dht/overlays/can/upkeep/ring_search.h"

#include <algorithm>
#include <limits>
#include <set>

namespace trihop::dht::can {
namespace {

/// With the narrower rings before it, this reaches all round a patch of some dozens of failed regions.
constexpr std::size_t widest_ring = 32;

/// Twice the longest path among a million nodes in two dimensions.
constexpr std::size_t max_nodes_asked = 2048;

/// The least wait for a reply, on a network so quick that a few round trips are less than a busy node's delay.
constexpr Duration least_search_timeout = 200ms;

/// Farther than any two points are apart.
constexpr double anywhere = max_dimensions;

class RingSearch {
 public:
  RingSearch(Node& node, const Region& point)
      : node_(node), point_(point), target_(node.view.torus().lowest_corner(point)) {}

  Task<SearchResult> run(std::optional<Peer> start) {
    if (start) {
      candidates_.emplace(0, *start);
    } else {
      add_candidates(node_.view.claims());
      add_contacts();
    }
    for (std::size_t width = 1; width <= widest_ring && !candidates_.empty() && asked_.size() < max_nodes_asked;) {
      const double closest_before = closest_;
      co_await ask_ring(width);
      const Claim* claim = result_.claims.covering(point_);
      if (result_.owner || (start && claim != nullptr && claim->owned_by(node_.self().id))) {
        break;
      }
      width = closest_ < closest_before ? 1 : 2 * width;
    }
    co_return std::move(result_);
  }

 private:
  Task<> ask_ring(std::size_t width) {
    Scope ring(node_.clock());
    while (ring.size() < width && !candidates_.empty()) {
      const Peer peer = candidates_.extract(candidates_.begin()).value().second;
      if (peer.id != node_.self().id && asked_.insert(peer).second) {
        ring.spawn(ask(peer));
      }
    }
    co_await ring.join();
  }

  Task<> ask(Peer peer) {
    const AskClaims request;
    const Duration timeout = std::max(4 * node_.messenger.health().patience(peer.id), least_search_timeout);
    Result<std::vector<Claim>> claims = co_await node_.messenger.call(peer, request, timeout);
    if (!claims) {
      co_return;
    }
    std::erase_if(*claims, [this](const Claim& claim) { return !node_.view.is_valid(claim); });
    for (const Claim& claim : *claims) {
      result_.claims.merge(claim);
      if (claim.owned_by(peer.id) && claim.region.covers(point_)) {
        result_.owner = peer;
      }
    }
    add_candidates(*claims);
  }

  /// Owners come by the distance of their regions. Backups, and nodes in other realities, may be anywhere.
  void add_candidates(std::span<const Claim> claims) {
    for (const Claim& claim : claims) {
      const double distance =
          claim.region.reality == point_.reality ? node_.view.torus().distance(claim.region, target_) : anywhere;
      closest_ = std::min(closest_, distance);
      for (const Peer& holder : claim.holders) {
        if (!asked_.contains(holder)) {
          candidates_.emplace(claim.owned_by(holder.id) ? distance : anywhere + distance, holder);
        }
      }
    }
  }

  /// A leaver takes nothing over, so if all that it knows are dead it has no other way to the living.
  void add_contacts() {
    if (node_.leaving) {
      for (const Peer& contact : node_.contacts) {
        candidates_.emplace(anywhere, contact);
      }
    }
  }

  Node& node_;
  Region point_;
  Torus::Coordinates target_;
  std::set<std::pair<double, Peer>> candidates_;
  std::set<Peer> asked_;
  double closest_ = std::numeric_limits<double>::infinity();
  SearchResult result_;
};

}  // namespace

Task<SearchResult> search_for_owner(Node& node, Region point, std::optional<Peer> start) {
  RingSearch search(node, point);
  co_return co_await search.run(start);
}

}  // namespace trihop::dht::can
