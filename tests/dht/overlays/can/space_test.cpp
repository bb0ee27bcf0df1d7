#include <gtest/gtest.h>

#include <algorithm>

#include "dht/overlays/can/space/atlas.h"
#include "dht/overlays/can/space/torus.h"
#include "dht/runtime/random.h"

namespace trihop::dht::can {
namespace {

Region prefix(std::string_view bits) {
  Region region;
  for (const char bit : bits) {
    region = region.half(bit == '1');
  }
  return region;
}

Region random_region(Random& random, unsigned longest) {
  Region region;
  for (std::size_t left = random.below(longest + 1); left > 0; --left) {
    region = region.half(random.chance(0.5));
  }
  return region;
}

/// The definition in section 2.1, from the coordinates.
bool abut_along_one_axis(const Torus& torus, const Region& a, const Region& b) {
  unsigned overlapping = 0;
  unsigned abutting = 0;
  for (unsigned axis = 0; axis < torus.dimensions(); ++axis) {
    const auto from = [&](const Region& region) { return std::ldexp(torus.lowest_corner(region)[axis], -64); };
    const auto to = [&](const Region& region) { return from(region) + 1.0 / (1 << torus.halvings(region, axis)); };
    if (from(a) < to(b) && from(b) < to(a)) {
      ++overlapping;
    } else if (std::fmod(to(a), 1) == from(b) || std::fmod(to(b), 1) == from(a)) {
      ++abutting;
    }
  }
  return abutting == 1 && overlapping == torus.dimensions() - 1;
}

TEST(Region, KnowsItsFamily) {
  EXPECT_EQ(prefix("011").sibling(), prefix("010"));
  EXPECT_EQ(prefix("011").parent(), prefix("01"));
  EXPECT_EQ(prefix("1").parent(), Region{});
  EXPECT_EQ(prefix("0").half_toward(prefix("0110")), prefix("01"));
  EXPECT_EQ(Region::point(0, 5).sibling(), Region::point(0, 4));
  EXPECT_EQ(prefix("011").volume(), 0.125);
  EXPECT_FALSE(Region{.reality = 1}.covers(prefix("0")));
}

TEST(Torus, NeighboursAbutAlongOneAxisAndOverlapAlongTheOthers) {
  SeededRandom random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const Torus torus(1 + trial % 5);
    const Region a = random_region(random, 9);
    const Region b = random_region(random, 9);
    ASSERT_EQ(torus.adjacent(a, b), abut_along_one_axis(torus, a, b)) << trial;
    const Region beyond = torus.across(a, random.below(torus.dimensions()), random.chance(0.5));
    ASSERT_TRUE(beyond == a || torus.adjacent(a, beyond)) << trial;
  }
}

TEST(Torus, DistanceWrapsRoundAndIsZeroOnlyInside) {
  const Torus torus(2);
  constexpr std::uint64_t eighth = std::uint64_t{1} << 61;
  const Region corner = prefix("0000");
  EXPECT_EQ(torus.distance(corner, {eighth, eighth}), 0);
  EXPECT_GT(torus.distance(corner, {2 * eighth, eighth}), 0);
  EXPECT_DOUBLE_EQ(torus.distance(corner, {7 * eighth, eighth}), 0.125);
  EXPECT_DOUBLE_EQ(torus.distance(corner, {3 * eighth, 7 * eighth}), std::hypot(0.125, 0.125));
}

TEST(Torus, PointsAndCoordinatesCorrespond) {
  SeededRandom random(2);
  for (unsigned dimensions = 1; dimensions <= max_dimensions; ++dimensions) {
    const Torus torus(dimensions);
    const Region point = Region::point(0, random.next());
    EXPECT_EQ(torus.point_at(0, torus.lowest_corner(point)), point);
  }
}

TEST(Atlas, ANewerClaimCarvesAnOlderOne) {
  Atlas atlas;
  atlas.merge({prefix(""), {1}});
  EXPECT_TRUE(atlas.merge({prefix("01"), {2}}));
  const std::vector<Claim> carved{{prefix("00"), {1}}, {prefix("01"), {2}}, {prefix("1"), {1}}};
  EXPECT_EQ(atlas.claims(), carved);
  EXPECT_FALSE(atlas.merge({prefix(""), {1}}));
  EXPECT_TRUE(atlas.merge({prefix(""), {3}}));
  EXPECT_EQ(atlas.claims().size(), 1);
}

TEST(Atlas, EachPointGoesToTheHighestStampInAnyOrder) {
  SeededRandom random(3);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Claim> claims(8);
    Atlas atlas;
    for (Claim& claim : claims) {
      claim = {random_region(random, 5), {random.below(3), random.next()}};
      atlas.merge(claim);
    }
    for (std::uint64_t cell = 0; cell < 32; ++cell) {
      const Region point = Region::point(0, cell << 59);
      std::optional<Stamp> highest;
      for (const Claim& claim : claims) {
        highest = claim.region.covers(point) ? std::max(highest, std::optional(claim.stamp)) : highest;
      }
      const Claim* found = atlas.covering(point);
      ASSERT_EQ(found == nullptr ? std::nullopt : std::optional(found->stamp), highest) << trial;
    }
    for (const Claim& claim : claims) {
      ASSERT_FALSE(atlas.merge(claim)) << trial;
    }
  }
}

}  // namespace
}  // namespace trihop::dht::can
