#include "dht/overlays/can/can_overlay.h"

#include <algorithm>

#include "dht/overlays/can/admission.h"
#include "dht/overlays/can/node/updates.h"
#include "dht/overlays/can/routing.h"
#include "dht/overlays/can/upkeep/balance.h"
#include "dht/overlays/can/upkeep/duties.h"
#include "dht/runtime/log.h"

namespace trihop::dht::can {
namespace {

/// Changes come in bursts, and one review serves all those within a small part of an upkeep interval.
Duration review_delay(const NodeSettings& settings) {
  return std::min<Duration>(settings.upkeep_interval / 50, 1s);
}

/// A node beats once in an upkeep interval while all is well, and otherwise this many times.
constexpr int hurried_beats = 4;

struct SavedState {
  static constexpr std::uint8_t current_format = 1;

  std::uint8_t format = current_format;
  std::vector<Claim> claims;
  std::vector<Landmark> landmarks;

  static auto fields(auto& self) { return std::tie(self.format, self.claims, self.landmarks); }
};

/// Of the claims that decide which keys the node holds, and with whom.
std::uint64_t digest_of_share(const View& view, NodeId self) {
  std::uint64_t digest = 0;
  for (const Claim& claim : view.claims()) {
    if (claim.held_by(self) || view.is_twin_of_held(claim.region)) {
      digest = scramble(digest + claim.stamp.tiebreak + claim.region.first + claim.region.length);
    }
  }
  return digest;
}

RegionSketch sketch_region(const Torus& torus, const Region& region) {
  RegionSketch sketch{.label = region.reality == 0 ? "" : fmt::format("reality {}: ", region.reality + 1)};
  sketch.label += region.length == 0 ? "*" : fmt::format("{:064b}", region.first).substr(0, region.length);
  const Torus::Coordinates corner = torus.lowest_corner(region);
  for (unsigned axis = 0; axis < torus.dimensions(); ++axis) {
    sketch.from.push_back(static_cast<double>(corner[axis]) * 0x1p-64);
    sketch.to.push_back(sketch.from.back() + std::ldexp(1.0, -static_cast<int>(torus.halvings(region, axis))));
  }
  return sketch;
}

}  // namespace

CanOverlay::CanOverlay(OverlayContext context)
    : host_(context.host),
      saved_(std::move(context.saved)),
      node_(context, [this] { schedule_review(); }),
      landmarks_(node_),
      joining_(node_, landmarks_),
      refresh_(node_, landmarks_),
      recovery_(node_, refresh_),
      reassignment_(node_),
      service_(context.messenger) {
  service_.on<Join>([this](const Peer&, const Join& join) { handle_join(node_, join); });
}

void CanOverlay::start(std::span<const Peer> contacts) {
  std::copy_if(contacts.begin(), contacts.end(), std::back_inserter(node_.contacts), [this](const Peer& contact) {
    return contact.id != node_.self().id && contact.address != node_.self().address;
  });
  if (!restore() && node_.contacts.empty()) {
    joining_.found();
  }
  last_beat_ = node_.clock().now();
  next_round_ = last_beat_ + node_.random.around(node_.settings.upkeep_interval);
  review_timer_.cancel();
  review();
}

bool CanOverlay::restore() {
  const Bytes saved = std::exchange(saved_, {});
  if (saved.empty()) {
    return false;
  }
  const std::optional<SavedState> state = decode<SavedState>(saved);
  if (!state || state->format != SavedState::current_format) {
    log::error("the saved CAN state is damaged or has the unknown format {}; this node will join anew", saved.front());
    return false;
  }
  landmarks_.merge(state->landmarks);
  node_.view.restore(state->claims);
  return !node_.view.claims().empty();
}

void CanOverlay::leave() {
  node_.leaving = true;
  share_changed_at_ = node_.clock().now();
  schedule_review();
}

Route CanOverlay::route(Key key) const {
  return route_by(node_.options.metric, key);
}

Route CanOverlay::route_by(Metric metric, Key key) const {
  return find_route(node_, key, metric);
}

bool CanOverlay::holds(Key key) const {
  return contains(holders_of(node_, key), node_.self().id);
}

std::vector<Peer> CanOverlay::neighbours() const {
  return list_neighbours(node_);
}

bool CanOverlay::settled() const {
  if (node_.leaving) {
    return node_.view.held().empty() && !node_.unsaved && refresh_.all_answered_since(share_changed_at_);
  }
  return calm_ && !review_timer_.pending();
}

void CanOverlay::meet(const Peer& peer) {
  if (peer.id == node_.self().id) {
    return;
  }
  joining_.meet(peer);
  const Link* link = node_.links.find(peer.id);
  if (link == nullptr || link->role != Link::Role::watched) {
    recovery_.meet(peer);
  } else if (link->peer != peer || node_.links.is_silent(*link)) {
    refresh_.ping(peer);
  }
}

void CanOverlay::forget(NodeId node) {
  std::erase_if(node_.contacts, [node](const Peer& contact) { return contact.id == node; });
  node_.links.forget(node);
  schedule_review();
}

std::vector<RegionSketch> CanOverlay::sketch() const {
  std::vector<RegionSketch> sketches;
  for (const Region& region : node_.view.owned()) {
    sketches.push_back(sketch_region(node_.view.torus(), region));
  }
  return sketches;
}

void CanOverlay::schedule_review() {
  if (!review_timer_.pending()) {
    review_timer_ = node_.clock().after(review_delay(node_.settings), [this] { review(); });
  }
}

void CanOverlay::review() {
  node_.unsaved |= node_.view.prune();
  refresh_.update_links();
  do_duties(node_);
  refresh_.announce_status();
  joining_.review();
  recovery_.review();
  report_changes();
  calm_ = joining_.has_every_place() && recovery_.idle() && node_.view.spare() == nullptr &&
          draft_balancing_move(node_).empty();
  schedule_beat();
}

void CanOverlay::report_changes() {
  if (std::exchange(node_.unsaved, false)) {
    host_.save(encode(SavedState{.claims = node_.view.claims(), .landmarks = landmarks_.list()}));
  }
  if (const std::uint64_t digest = digest_of_share(node_.view, node_.self().id); digest != share_digest_) {
    share_digest_ = digest;
    share_changed_at_ = node_.clock().now();
    host_.share_changed();
  }
}

void CanOverlay::schedule_beat() {
  const Instant now = node_.clock().now();
  Instant due = next_round_;
  if (!settled() || refresh_.awaits_pongs()) {
    due = std::min(due, now + node_.random.around(node_.settings.upkeep_interval / hurried_beats));
  }
  if (!beat_timer_.pending() || due < next_beat_) {
    next_beat_ = due;
    beat_timer_ = node_.clock().after(due - now, [this] { beat(); });
  }
}

void CanOverlay::beat() {
  const Instant now = node_.clock().now();
  const Duration interval = node_.settings.upkeep_interval;
  // A node that has hung must not blame its neighbours for the silence.
  const Duration elapsed = std::min(now - std::exchange(last_beat_, now), interval / 2);
  const bool round = now >= next_round_;
  if (round) {
    next_round_ = now + node_.random.around(interval);
  }
  recovery_.beat(elapsed);
  refresh_.beat(elapsed, round || (node_.leaving && !settled()));
  if (!calm_ && !node_.leaving) {
    // Moves wait for a beat, so that neighbours do not all make the same one, and are spaced for data to follow.
    if (!review_timer_.pending() && recovery_.idle() && now - share_changed_at_ >= interval / 2) {
      make_move();
    }
    schedule_review();
  }
  schedule_beat();
}

void CanOverlay::make_move() {
  if (const Claim* spare = node_.view.spare()) {
    reassignment_.shed(*spare);
  } else if (std::vector<Claim> drafts = draft_balancing_move(node_); !drafts.empty()) {
    write(node_, std::move(drafts));
  }
}

}  // namespace trihop::dht::can
