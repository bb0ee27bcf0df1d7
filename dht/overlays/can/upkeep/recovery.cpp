#include "dht/overlays/can/upkeep/recovery.h"

#include <algorithm>

#include "dht/overlays/can/node/drafting.h"
#include "dht/overlays/can/node/updates.h"
#include "dht/runtime/log.h"

namespace trihop::dht::can {
namespace {

/// The rest wait for a later review, by when these may have shown who owns them.
constexpr std::size_t max_recoveries_at_once = 8;

/// A point of the gap whose owner is sure to be a neighbour.
Region point_to_seek(const Gap& gap, const Torus& torus, Random& random) {
  Region point = gap.region;
  while (point.length < Region::full_length) {
    const Region half = point.half(random.chance(0.5));
    point = !gap.beside || torus.adjacent(half, *gap.beside) ? half : half.sibling();
  }
  return point;
}

}  // namespace

void Recovery::review() {
  const std::vector<Stamp> disowned = refresh_.take_disowned();
  const std::vector<Gap> gaps = node_.view.gaps();
  troubled_ = !gaps.empty() || !refresh_.knows_all_alive();
  if (!troubled_) {
    troubled_for_ = Duration::zero();
  }
  for (const Claim& claim : node_.view.claims()) {
    const bool denied = std::find(disowned.begin(), disowned.end(), claim.stamp) != disowned.end();
    if ((denied || is_abandoned(claim)) && !claim.owned_by(node_.self().id) && reserve(claim.region)) {
      tasks_.spawn(run_and_release(claim.region, take_over(claim, denied)));
    }
  }
  for (const Gap& gap : gaps) {
    if (reserve(gap.region)) {
      tasks_.spawn(run_and_release(gap.region, fill(gap)));
    }
  }
}

void Recovery::beat(Duration elapsed) {
  troubled_for_ += troubled_ ? elapsed : Duration::zero();
}

bool Recovery::reserve(const Region& region) {
  const auto overlaps = [&region](const Region& other) { return other.overlaps(region); };
  if (under_way_.size() == max_recoveries_at_once || std::any_of(under_way_.begin(), under_way_.end(), overlaps)) {
    return false;
  }
  under_way_.push_back(region);
  return true;
}

Task<> Recovery::run_and_release(Region region, Task<> work) {
  // The review that started this is still going through the view.
  co_await node_.clock().sleep(Duration::zero());
  const std::vector<Claim> before = node_.view.claims();
  co_await work;
  if (node_.view.claims() == before) {
    // To try again at once would only flood the neighbourhood.
    co_await node_.clock().sleep(node_.random.around(std::min<Duration>(node_.settings.upkeep_interval, 1s)));
  }
  std::erase(under_way_, region);
  node_.changed();
}

Task<SearchResult> Recovery::search(Region point, std::optional<Peer> start) {
  SearchResult found = co_await search_for_owner(node_, point, start);
  learn(node_, NodeId{}, {}, found.claims.claims());
  if (found.owner) {
    refresh_.ping(*found.owner);
  }
  co_return found;
}

Task<> Recovery::fill(Gap gap) {
  const Region point = point_to_seek(gap, node_.view.torus(), node_.random);
  const SearchResult found = co_await search(point);
  // Whoever had it has gone with all that knew of it. Version zero yields to any claim that turns up after all.
  if (!found.owner && node_.view.atlas().covering(point) == nullptr && node_.view.borders_on(gap.region) &&
      troubled_for_ >= node_.settings.repair_after && !node_.leaving) {
    Claim claim = draft(node_, gap.region, std::span(&node_.self(), 1), {});
    claim.stamp = {0, node_.random.next()};
    publish(node_, {std::move(claim)}, found.claims.claims());
  }
}

bool Recovery::is_abandoned(const Claim& claim) const {
  return std::all_of(claim.owners().begin(), claim.owners().end(),
                     [this](const Peer& owner) { return node_.links.is_dead(owner.id); });
}

/// In proportion to this node's volume, so that the smallest neighbour goes first and its update stops the others.
Duration Recovery::takeover_delay(const Claim& claim) const {
  constexpr double largest_ratio = 4;
  const double ratio = node_.status().owned / node_.options.realities / claim.region.volume();
  const double turn = std::min(ratio / largest_ratio, 1.0) + (node_.view.borders_on(claim.region) ? 0 : 1);
  return from_seconds(turn * to_seconds(node_.settings.upkeep_interval));
}

Task<> Recovery::take_over(Claim claim, bool disowned) {
  const auto is_still_vacant = [this, &claim, disowned] {
    const Claim* present = node_.view.atlas().exactly(claim.region);
    return present != nullptr && present->stamp == claim.stamp && (disowned || is_abandoned(claim));
  };
  if (!disowned) {
    co_await node_.clock().sleep(takeover_delay(claim));
  }
  if (!is_still_vacant()) {
    co_return;
  }
  const SearchResult found = co_await search(claim.region.point_inside(node_.random.next()));
  const bool is_only_twin = node_.view.has_place_in(claim.region.reality) && !node_.view.borders_on(claim.region) &&
                            !claim.held_by(node_.self().id);
  if (found.owner || !is_still_vacant() || node_.leaving || is_only_twin) {
    co_return;
  }
  log::info("taking over a CAN region from {}", to_string(claim.holders.front().address));
  Claim taken = draft_transfer(node_, claim, node_.self());
  taken.stamp = stamp_over(node_, claim.region);
  // Of two that take over at once, the one with less volume wins.
  const double smallness = 1 - node_.status().owned / (node_.options.realities + 1);
  taken.stamp.tiebreak = static_cast<std::uint64_t>(smallness * 0x1p39) << 24 | taken.stamp.tiebreak >> 40;
  publish(node_, {std::move(taken)}, found.claims.claims());
}

void Recovery::meet(const Peer& member) {
  if (node_.view.owned().empty() || !meeting_.empty()) {
    return;
  }
  // The longer the paths, the rarer the search, so that it costs about one step for each meeting.
  const Region& own = node_.random.pick(node_.view.owned());
  const double dimensions = node_.options.dimensions;
  const double path_length = dimensions / 4 * std::pow(own.volume(), -1 / dimensions);
  if (node_.random.chance(1 / path_length)) {
    meeting_.spawn(search(own.point_inside(node_.random.next()), member));
  }
}

}  // namespace trihop::dht::can
