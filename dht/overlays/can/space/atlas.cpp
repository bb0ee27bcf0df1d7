#include "dht/overlays/can/space/atlas.h"

#include <algorithm>

namespace trihop::dht::can {
namespace {

bool lies_before(const Region& a, const Region& b) {
  return a.reality != b.reality ? a.reality < b.reality : a.last() < b.first;
}

Claim piece_of(Claim claim, const Region& piece) {
  claim.region = piece;
  return claim;
}

}  // namespace

std::span<const Claim> Atlas::overlapping(const Region& region) const {
  const auto begin = std::partition_point(claims_.begin(), claims_.end(),
                                          [&](const Claim& claim) { return lies_before(claim.region, region); });
  return {begin,
          std::find_if(begin, claims_.end(), [&](const Claim& claim) { return !claim.region.overlaps(region); })};
}

const Claim* Atlas::covering(const Region& region) const {
  const std::span<const Claim> found = overlapping(region);
  return !found.empty() && found.front().region.covers(region) ? found.data() : nullptr;
}

const Claim* Atlas::exactly(const Region& region) const {
  const Claim* claim = covering(region);
  return claim != nullptr && claim->region == region ? claim : nullptr;
}

bool Atlas::merge(const Claim& claim) {
  return merge_part(claim, claim.region);
}

bool Atlas::merge_part(const Claim& claim, const Region& part) {
  const std::span<const Claim> rivals = overlapping(part);
  if (std::any_of(rivals.begin(), rivals.end(), [&](const Claim& rival) { return rival.stamp >= claim.stamp; })) {
    if (rivals.front().region.covers(part)) {
      return false;
    }
    const bool lower_changed = merge_part(claim, part.half(false));
    return merge_part(claim, part.half(true)) || lower_changed;
  }
  std::vector<Claim> pieces{piece_of(claim, part)};
  for (Region rest = part; !rivals.empty() && rest.length > rivals.front().region.length; rest = rest.parent()) {
    pieces.insert(rest.sibling() < rest ? pieces.begin() : pieces.end(), piece_of(rivals.front(), rest.sibling()));
  }
  const auto first_rival = claims_.begin() + (rivals.data() - claims_.data());
  const auto place = claims_.erase(first_rival, first_rival + rivals.size());
  claims_.insert(place, std::make_move_iterator(pieces.begin()), std::make_move_iterator(pieces.end()));
  return true;
}

}  // namespace trihop::dht::can
