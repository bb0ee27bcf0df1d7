#include "dht/overlays/weighted/forecast.h"

#include <algorithm>
#include <cmath>

namespace trihop::dht::weighted {
namespace {

/// A forecast takes a few hundredths of a second.
constexpr std::uint64_t forecast_keys = 1 << 15;

/// Steps of the golden ratio cover each partition evenly, however many there are.
Key forecast_key(std::uint64_t index) {
  return Key{index * 0x9e3779b97f4a7c15};
}

std::vector<Peer> holders_by(const Placement& placement, Key key, std::size_t replicas) {
  return placement.peers_of(placement.lowest(key, replicas));
}

}  // namespace

Forecast forecast(const OverlaySettings& settings, std::span<const WeightedPeer> members, NodeId node, double weight) {
  std::vector<WeightedPeer> changed(members.begin(), members.end());
  std::erase_if(changed, [node](const WeightedPeer& member) { return member.peer.id == node; });
  changed.push_back({{node, {}}, weight});
  const Placement before(Scheme::of(settings), members);
  const Placement after(Scheme::of(settings), changed);

  constexpr double one_key = 1.0 / forecast_keys;
  Forecast outcome;
  for (std::uint64_t index = 0; index < forecast_keys; ++index) {
    const std::vector<Peer> old_holders = holders_by(before, forecast_key(index), settings.replicas);
    outcome.share_before += contains(old_holders, node) ? one_key : 0;
    for (const Peer& holder : holders_by(after, forecast_key(index), settings.replicas)) {
      outcome.share_after += holder.id == node ? one_key : 0;
      outcome.moved += contains(old_holders, holder.id) ? 0 : one_key;
    }
  }
  return outcome;
}

double chance_of_moving(const Scheme& scheme, double height, double weight) {
  // Nothing is placed by this figure, so machines may differ in its last digit.
  const double cost = std::ldexp(height * weight, -cost_fraction_bits);
  const double one_point_is_higher = scheme.method == Method::linear ? std::max(0.0, 1 - cost) : std::exp2(-cost);
  return 1 - std::pow(one_point_is_higher, scheme.copies);
}

double forecast_arrival(const OverlaySettings& settings, std::span<const WeightedPeer> members, double weight) {
  const Scheme scheme = Scheme::of(settings);
  const Placement placement(scheme, members);
  double taken = 0;
  for (std::uint64_t index = 0; index < forecast_keys && weight > 0; ++index) {
    const std::vector<Placement::Claim> claims = placement.lowest(forecast_key(index), settings.replicas);
    taken += claims.size() < settings.replicas ? 1 : chance_of_moving(scheme, claims.back().height, weight);
  }
  return taken / forecast_keys;
}

}  // namespace trihop::dht::weighted
