#include "dht/overlays/can/landmarks.h"

#include <algorithm>
#include <numeric>

namespace trihop::dht::can {
namespace {

/// Longer than any round trip on Earth. A landmark that is down comes last in every ordering.
constexpr Duration landmark_timeout = 2s;

}  // namespace

Landmarks::Landmarks(Node& node) : node_(node), service_(node.messenger) {
  service_.answer<AskLandmarks>([this](const Peer&, AskLandmarks) { return list_; });
}

void Landmarks::merge(std::span<const Landmark> others) {
  for (const Landmark& other : others) {
    const auto place = std::lower_bound(list_.begin(), list_.end(), other);
    if (place == list_.end() || *place != other) {
      list_.insert(place, other);
      list_.resize(std::min<std::size_t>(list_.size(), node_.options.landmarks));
    }
  }
}

void Landmarks::volunteer() {
  const Landmark self{static_cast<std::uint8_t>(list_.size()), node_.self()};
  if (std::none_of(list_.begin(), list_.end(), [&](const Landmark& each) { return each.peer.id == self.peer.id; })) {
    merge(std::span(&self, 1));
  }
}

Task<Duration> Landmarks::time_round_trip(Peer peer) {
  const AskLandmarks request;
  const Instant start = node_.clock().now();
  const Result<std::vector<Landmark>> reply = co_await node_.messenger.call(peer, request, landmark_timeout);
  co_return reply ? node_.clock().now() - start : landmark_timeout;
}

Task<std::optional<Landmarks::Ordering>> Landmarks::measure(Peer contact) {
  const AskLandmarks request;
  const Result<std::vector<Landmark>> reply = co_await node_.messenger.call(contact, request, landmark_timeout);
  if (reply) {
    merge(*reply);
  }
  if (list_.empty()) {
    co_return std::nullopt;
  }
  if (list_.size() < node_.options.landmarks) {
    volunteer();
    co_return Ordering();
  }
  std::vector<Duration> round_trips(list_.size());
  Scope timing(node_.clock());
  for (std::size_t i = 0; i < list_.size(); ++i) {
    timing.spawn_into(round_trips[i], time_round_trip(list_[i].peer));
  }
  co_await timing.join();
  Ordering ordering(round_trips.size());
  std::iota(ordering.begin(), ordering.end(), 0);
  std::stable_sort(ordering.begin(), ordering.end(),
                   [&round_trips](std::size_t a, std::size_t b) { return round_trips[a] < round_trips[b]; });
  co_return ordering;
}

Region point_for(const Landmarks::Ordering& ordering, const Torus& torus, std::uint8_t reality, Random& random) {
  Torus::Coordinates corner{};
  Torus::Coordinates extent;
  extent.fill(~std::uint64_t{0});
  for (std::size_t place = 0; place < ordering.size(); ++place) {
    const std::size_t axis = place % torus.dimensions();
    const auto is_lower = [&](std::size_t later) { return later < ordering[place]; };
    extent[axis] /= ordering.size() - place;
    corner[axis] += extent[axis] * std::count_if(ordering.begin() + place, ordering.end(), is_lower);
  }
  for (unsigned axis = 0; axis < torus.dimensions(); ++axis) {
    corner[axis] += random.below(extent[axis]);
  }
  return torus.point_at(reality, corner);
}

}  // namespace trihop::dht::can
