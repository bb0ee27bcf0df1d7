#include "dht/overlays/can/node/view.h"

#include <algorithm>
#include <bit>

namespace trihop::dht::can {
namespace {

/// Hash function i flips the leading bits of a key, which is a hash already, by this pattern. So a key's points lie far
/// apart, and the keys of one region lie in one region under every function.
std::uint64_t hash_pattern(unsigned function) {
  std::uint64_t pattern = 0;
  for (unsigned bit = 0; function >> bit != 0; ++bit) {
    pattern |= std::uint64_t{function >> bit & 1} << (Region::full_length - 1 - bit);
  }
  return pattern;
}

}  // namespace

bool View::has_place_in(std::uint8_t reality) const {
  return std::any_of(owned_.begin(), owned_.end(), [reality](const Region& own) { return own.reality == reality; });
}

bool View::borders_on(const Region& region) const {
  return std::any_of(owned_.begin(), owned_.end(), [&](const Region& own) { return torus_.adjacent(own, region); });
}

std::vector<Region> View::twins_of(const Region& region) const {
  std::vector<Region> twins;
  for (unsigned reality = 0; reality < options_.realities; ++reality) {
    // The way from one function's point to another's is again a pattern, below the next power of two.
    for (unsigned function = 0; function < std::bit_ceil(options_.hashes); ++function) {
      if (reality != region.reality || function != 0) {
        const std::uint64_t first = (region.first ^ hash_pattern(function)) & ~region.free_bits();
        twins.push_back({static_cast<std::uint8_t>(reality), first, region.length});
      }
    }
  }
  return twins;
}

bool View::are_twins(const Region& a, const Region& b) const {
  const std::vector<Region> twins = twins_of(a);
  return std::any_of(twins.begin(), twins.end(), [&b](const Region& twin) { return twin.overlaps(b); });
}

bool View::is_twin_of_held(const Region& region) const {
  return std::any_of(held_.begin(), held_.end(), [&](const Region& held) { return are_twins(held, region); });
}

std::vector<Region> View::points_of(Key key) const {
  std::vector<Region> points;
  for (unsigned function = 0; function < options_.hashes; ++function) {
    for (unsigned reality = 0; reality < options_.realities; ++reality) {
      points.push_back(Region::point(reality, key.bits ^ hash_pattern(function)));
    }
  }
  return points;
}

const Claim* View::spare() const {
  const Claim* smallest = nullptr;
  for (const Region& region : owned_) {
    const Claim& claim = claim_to(region);
    const auto is_another = [&](const Region& other) {
      return other.reality == region.reality && other != region && !claim_to(other).earned;
    };
    if (!claim.earned && (smallest == nullptr || region.length > smallest->region.length) &&
        std::any_of(owned_.begin(), owned_.end(), is_another)) {
      smallest = &claim;
    }
  }
  return smallest;
}

std::vector<Gap> View::gaps() const {
  std::vector<Gap> gaps;
  for (const Region& own : owned_) {
    for (unsigned axis = 0; axis < torus_.dimensions(); ++axis) {
      find_gaps(torus_.across(own, axis, false), own, gaps);
      find_gaps(torus_.across(own, axis, true), own, gaps);
    }
  }
  for (const Region& held : held_) {
    for (const Region& twin : twins_of(held)) {
      find_gaps(twin, std::nullopt, gaps);
    }
  }
  return gaps;
}

void View::find_gaps(const Region& region, const std::optional<Region>& beside, std::vector<Gap>& gaps) const {
  if (beside && !torus_.adjacent(*beside, region)) {
    return;
  }
  const std::span<const Claim> known = atlas_.overlapping(region);
  if (known.empty()) {
    gaps.push_back({region, beside});
  } else if (!known.front().region.covers(region)) {
    find_gaps(region.half(false), beside, gaps);
    find_gaps(region.half(true), beside, gaps);
  }
}

bool View::is_valid(const Claim& claim) const {
  const auto is_named_once = [&claim](const Peer& holder) {
    return holder.id && !contains(std::span(claim.holders.data(), &holder), holder.id);
  };
  return claim.region.is_valid() && claim.region.reality < options_.realities && claim.owner_count >= 1 &&
         claim.owner_count <= claim.holders.size() && claim.holders.size() <= max_replicas &&
         std::all_of(claim.holders.begin(), claim.holders.end(), is_named_once);
}

bool View::supersedes_known(const Claim& claim) const {
  const std::span<const Claim> known = atlas_.overlapping(claim.region);
  return !known.empty() &&
         std::all_of(known.begin(), known.end(), [&claim](const Claim& old) { return old.stamp < claim.stamp; });
}

template <typename Believe>
bool View::merge_all(std::span<const Claim> claims, Believe believe) {
  bool changed = false;
  // The node's own come first, as they decide which of the others concern it.
  for (const Claim& claim : claims) {
    if (claim.held_by(self_) && is_valid(claim) && believe(claim)) {
      changed |= atlas_.merge(claim);
    }
  }
  if (changed) {
    list_own_regions();
  }
  bool lost_ground = false;
  for (const Claim& claim : claims) {
    const Region& region = claim.region;
    if (!claim.held_by(self_) && is_valid(claim) &&
        (borders_on(region) || is_twin_of_held(region) || !atlas_.overlapping(region).empty()) && atlas_.merge(claim)) {
      changed = true;
      lost_ground |= std::any_of(held_.begin(), held_.end(), [&](const Region& held) { return held.overlaps(region); });
    }
  }
  if (lost_ground) {
    list_own_regions();
  }
  return changed;
}

bool View::accept(std::span<const Claim> claims) {
  return merge_all(claims, [](const Claim&) { return true; });
}

bool View::hear(std::span<const Claim> claims, NodeId sender) {
  return merge_all(claims, [&](const Claim& claim) { return claim.owned_by(sender) || supersedes_known(claim); });
}

void View::restore(std::span<const Claim> claims) {
  for (const Claim& claim : claims) {
    if (is_valid(claim)) {
      atlas_.merge(claim);
    }
  }
  list_own_regions();
}

void View::list_own_regions() {
  owned_.clear();
  held_.clear();
  for (const Claim& claim : claims()) {
    if (claim.held_by(self_)) {
      held_.push_back(claim.region);
      if (claim.owned_by(self_)) {
        owned_.push_back(claim.region);
      }
    }
  }
}

bool View::prune() {
  return atlas_.erase_if([this](const Claim& claim) {
    return has_place_in(claim.region.reality) && !borders_on(claim.region) && !claim.held_by(self_) &&
           !is_twin_of_held(claim.region);
  });
}

}  // namespace trihop::dht::can
