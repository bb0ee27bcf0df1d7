#include "dht/overlays/can/routing.h"

#include <algorithm>
#include <limits>

namespace trihop::dht::can {
namespace {

/// Enough ways round any failure that leaves the network in one piece, in a reply of under a kilobyte.
constexpr std::size_t max_next_hops = 24;

constexpr double far_away = std::numeric_limits<double>::infinity();

struct Step {
  const Claim* claim = nullptr;
  const Peer* owner = nullptr;
  double distance = 0;

  /// The lowest is tried first.
  std::tuple<bool, bool, double> rank;
};

void add_distinct(std::vector<Peer>& list, std::span<const Peer> peers, std::size_t limit, NodeId except = {}) {
  for (const Peer& peer : peers) {
    if (list.size() < limit && peer.id != except && !contains(list, peer.id)) {
      list.push_back(peer);
    }
  }
}

/// Section 3.3. A neighbour that has not been timed yet is taken to be slow.
double progress_per_round_trip(const Node& node, const Step& step, double own_distance) {
  constexpr Duration untimed = 1s;
  const Link* link = node.links.find(step.owner->id);
  const Duration round_trip = link == nullptr ? untimed : link->round_trip.value_or(untimed);
  return (own_distance - step.distance) / to_seconds(std::max(round_trip, Duration(1)));
}

/// The regions of other nodes: those closer to the key first, and those of silent nodes last.
std::vector<Step> ranked_steps(const Node& node, Key key, Metric metric) {
  const Torus& torus = node.view.torus();
  std::vector<Torus::Coordinates> targets;
  for (const Region& point : node.view.points_of(key)) {
    if (point.reality == 0) {
      targets.push_back(torus.lowest_corner(point));
    }
  }
  std::vector<Step> steps;
  double own_distance = far_away;
  for (const Claim& claim : node.view.claims()) {
    double distance = far_away;
    for (const Torus::Coordinates& target : targets) {
      distance = std::min(distance, torus.distance(claim.region, target));
    }
    if (claim.owned_by(node.self().id)) {
      own_distance = std::min(own_distance, distance);
    }
    steps.push_back({&claim, &node.links.nearest(claim.owners()), distance});
  }
  for (Step& step : steps) {
    const bool detour = step.distance >= own_distance;
    const bool weighted = metric == Metric::progress_per_round_trip && !detour && own_distance != far_away;
    step.rank = {node.links.is_silent(step.owner->id), detour,
                 weighted ? -progress_per_round_trip(node, step, own_distance) : step.distance};
  }
  std::stable_sort(steps.begin(), steps.end(), [](const Step& a, const Step& b) { return a.rank < b.rank; });
  return steps;
}

}  // namespace

std::vector<Peer> holders_of(const Node& node, Key key) {
  std::vector<Peer> holders;
  bool complete = true;
  const std::vector<Region> points = node.view.points_of(key);
  for (const Region& point : points) {
    if (const Claim* claim = node.view.atlas().covering(point)) {
      add_distinct(holders, claim->owners(), max_replicas);
    } else {
      complete = false;
    }
  }
  if (const Claim* home = node.view.atlas().covering(points.front())) {
    add_distinct(holders, home->backups(), node.options.replicas);
  }
  if (!complete && !contains(holders, node.self().id)) {
    holders.clear();
  }
  return holders;
}

Route find_route(const Node& node, Key key, Metric metric) {
  const NodeId self = node.self().id;
  Route route{.holders = holders_of(node, key)};
  if (contains(route.holders, self)) {
    return route;
  }
  const std::vector<Step> steps = ranked_steps(node, key, metric);
  for (const Step& step : steps) {
    add_distinct(route.next, std::span(step.owner, 1), max_next_hops, self);
  }
  for (const Step& step : steps) {
    add_distinct(route.next, step.claim->holders, max_next_hops, self);
  }
  if (node.view.owned().empty()) {
    route.next.insert(route.next.end(), node.contacts.begin(), node.contacts.end());
  }
  return route;
}

std::vector<Peer> list_neighbours(const Node& node) {
  constexpr std::size_t no_limit = std::numeric_limits<std::size_t>::max();
  const NodeId self = node.self().id;
  std::vector<Peer> neighbours;
  std::vector<Peer> farther;
  for (const Claim& claim : node.view.claims()) {
    std::vector<Peer>& list = claim.owned_by(self) || node.view.borders_on(claim.region) ? neighbours : farther;
    if (claim.owned_by(self)) {
      add_distinct(list, claim.owners(), no_limit, self);
    } else {
      add_distinct(list, std::span(&node.links.nearest(claim.owners()), 1), no_limit, self);
    }
    if (claim.held_by(self)) {
      add_distinct(farther, claim.holders, no_limit, self);
    }
  }
  add_distinct(neighbours, farther, no_limit, self);
  return neighbours;
}

}  // namespace trihop::dht::can
