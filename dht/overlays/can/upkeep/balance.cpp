#include "dht/overlays/can/upkeep/balance.h"

#include <algorithm>

#include "dht/overlays/can/node/drafting.h"

namespace trihop::dht::can {
namespace {

/// The giver must be this many times as loaded as the taker. Closer than that, moving data costs more than it gains.
constexpr double least_imbalance = 1.1;

/// A region is not halved for a gift of less than this part of the giver's volume, lest the space crumble.
constexpr double least_gift = 1.0 / 8;

struct Move {
  double gain = 0;
  std::vector<Claim> drafts;
};

/// Zero if it is not worth it. The loads are compared as they are when half of the volume has moved.
double gain_of_moving(double volume, double Status::*load, const Status& giver, const Status& taker) {
  const double high = (giver.*load - volume / 2) / giver.weight;
  const double low = (taker.*load + volume / 2) / taker.weight;
  return high > least_imbalance * low ? volume * (high - low) : 0;
}

void consider_backups(const Node& node, const Claim& claim, const Link& taker, Move& best) {
  for (std::size_t seat = claim.owner_count; seat < claim.holders.size(); ++seat) {
    const Link* giver = node.links.find(claim.holders[seat].id);
    if (giver == nullptr || !giver->status || claim.held_by(taker.peer.id)) {
      continue;
    }
    if (const double gain = gain_of_moving(claim.region.volume(), &Status::held, *giver->status, *taker.status);
        gain > best.gain) {
      best = {gain, {claim}};
      best.drafts.front().holders[seat] = taker.peer;
    }
  }
}

void consider_gift(const Node& node, const Claim& claim, const Region& gift, const Link& taker, Move& best) {
  const double gain = gain_of_moving(gift.volume(), &Status::owned, node.status(), *taker.status);
  if (gain <= best.gain) {
    return;
  }
  best = {gain, {draft(node, gift, std::span(&taker.peer, 1), claim.holders)}};
  best.drafts.front().earned = true;
  if (gift != claim.region) {
    best.drafts.emplace_back(claim).region = gift.sibling();
  }
}

void consider_gifts(const Node& node, const Claim& claim, const Link& taker, Move& best) {
  const Region& region = claim.region;
  const auto is_another = [&region](const Region& other) { return other.reality == region.reality && other != region; };
  if (std::any_of(node.view.owned().begin(), node.view.owned().end(), is_another)) {
    consider_gift(node, claim, region, taker, best);
  }
  if (region.length < Region::full_length && region.volume() / 2 >= least_gift * node.status().owned) {
    consider_gift(node, claim, region.half(true), taker, best);
  }
}

}  // namespace

std::vector<Claim> draft_balancing_move(const Node& node) {
  Move best_gift;
  Move best_backup;
  for (const Region& region : node.view.owned()) {
    const Claim& claim = node.view.claim_to(region);
    if (!node.leads(claim)) {
      continue;
    }
    for (const Link* taker : willing_neighbours(node, region)) {
      consider_backups(node, claim, *taker, best_backup);
      // Among equals, the paper's rule of one region a node stands.
      if (claim.owner_count == 1 && taker->status->weight != node.settings.weight) {
        consider_gifts(node, claim, *taker, best_gift);
      }
    }
  }
  return std::move(best_gift.drafts.empty() ? best_backup.drafts : best_gift.drafts);
}

}  // namespace trihop::dht::can
